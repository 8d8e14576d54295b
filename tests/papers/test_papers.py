import json
import re
from datetime import date

import pytest
from django.utils.html import strip_tags

from indexapp.papers.esg_factors import factor_uses
from indexapp.rebalances.models import Rebalance
from indexapp.rebalances.services import deciding, preparing
from methodologies import catalogue_definition
from tests.indices.conftest import backtested  # noqa: F401
from tests.rebalances.test_exceptions import REASON, made

DAY = date(2025, 4, 30)


def uses(index_id, day=DAY):
    return factor_uses(catalogue_definition(index_id), day, catalogue_definition)


def table(index_id, day=DAY):
    return {(each.factor.name, each.use, each.factor.provider) for each in uses(index_id, day)}


def words(response):
    assert response.status_code == 200
    return " ".join(strip_tags(response.text.replace("<", " <")).split())


def test_the_esg_table_follows_each_factor_through_the_rules():
    assert table("sp500-esg") == {
        ("Business involvement", "Exclusion", "S&P Global"),
        ("UN Global Compact", "Exclusion", "Sustainalytics"),
        ("Controversies", "Exclusion", "S&P Global (MSA); the committee decides"),
        ("ESG score", "Exclusion", "S&P Global"),
        ("ESG score", "Selection", "S&P Global"),
    }
    assert ("UN Global Compact", "Exclusion", "Arabesque") in table("sp500-esg", date(2021, 4, 30))
    tilted = {each.use for each in uses("ipsa-esg-tilted") if each.factor.name == "ESG score"}
    assert "Weighting" in tilted and "Selection" not in tilted
    assert uses("b3-quality") == []
    (selection,) = (each for each in uses("developed-esg") if each.use == "Selection")
    # Of its four components, North America is itself made of the United States and Canada.
    assert len(selection.through) == 5 and "Constituent Selection" in selection.section


def test_the_paper_holds_what_the_committee_decides_on(desk, page, client_user):
    rebalance = deciding.submit(desk.analyst, made(desk, desk.draft(), "keep_out", "D"))
    address = f"{rebalance.get_absolute_url()}paper/"
    text = words(page(desk.approver).get(address))
    for expected in ("not published", "0 of 1 approval", rebalance.run.result_hash, "1 exception,", "Sustainalytics"):
        assert expected in text
    assert f"D Inc. is kept out of the index. {REASON} analyst" in text
    # F, 13 of the parent's 123, burns coal.
    assert "Business activities 1 10.57% 6" in text
    deciding.approve(desk.approver, rebalance, rebalance.run.result_hash)
    text = words(page(desk.analyst).get(address))
    assert "Approved By approver" in text and "Not approved" not in text
    assert page(client_user).get(address).status_code == 404


def test_a_later_paper_gives_each_change_its_reason(live, page, client_user):
    live.add(gss="date,company_id,status\n2025-05-01,B,non_compliant\n")

    special = preparing.prepare_special(live.analyst, "sp500-esg", date(2025, 5, 2), date(2025, 5, 6), "Sanctions")
    Rebalance.objects.filter(pk=special.pk).update(prepared_by=None)
    text = words(page(live.analyst).get(f"{live.settled(special).get_absolute_url()}paper/"))
    assert re.search(r"Deletions: 1 .* B Inc\. B · Information Technology 22\.000% [^.]*Non-Compliant", text)
    assert "Largest constituents" in text and "Prepared Automatically;" in text


def test_a_clients_factsheet_has_live_history_only(backtested, page, client_user):  # noqa: F811
    address = "/indices/sp500-esg/factsheet/"

    def first_day(response):
        figure = json.loads(re.search(r'<script type="application/json">(.*?)</script>', response.text)[1])
        return min(trace["x"][0] for trace in figure["data"])

    assert "no history yet" in words(page(client_user).get(address))
    assert "Every figure here was worked out afterwards" in words(page(backtested.analyst).get(address))
    backtested.published()
    ours, theirs = (page(each).get(address) for each in (backtested.analyst, client_user))
    assert (first_day(ours), first_day(theirs)) == ("2024-04-30", "2025-04-30")
    assert "Figures before 2025-04-30 were worked out afterwards" in words(ours)
    assert "Back-tested" not in theirs.text and "none of it is back-tested" in words(theirs)
    # A is 44 of 104, and the only bank 23.
    assert "A Inc. A 42.31%" in words(theirs)
    assert theirs.context["sector_chart"].data[0]["x"] == pytest.approx([81 / 104, 23 / 104], abs=1e-6)
    other = "/indices/b3-quality/factsheet/"
    assert page(client_user).get(other).status_code == 404
    assert "uses no ESG factors" in words(page(backtested.analyst).get(other))
