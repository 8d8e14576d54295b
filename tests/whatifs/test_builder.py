"""New index, on the small market."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from indexapp.core.errors import Refused
from indexapp.marketdata import previews
from indexapp.marketdata.models import FACTS, Delivery
from indexapp.whatifs import building
from indexapp.whatifs.approval import WhatIfProposal
from indexapp.whatifs.models import WhatIf
from indexapp.whatifs.own_data import pasted_list
from indexapp.whatifs.services import deciding, starting
from tests.committee import EFFECTIVE
from tests.whatifs.steps import compared


class Builder:
    def __init__(self, desk, session, start="blank"):
        self.desk, self.session = desk, session
        session.post("/what-ifs/new-index/", {"name": "House 3", "start": start, "index": "sp500-esg"})
        self.url = self.whatif.get_absolute_url()

    @property
    def whatif(self):
        return WhatIf.objects.latest("pk")

    def send(self, step, form, to="", **fields):
        sent = {"form": form, "step": step} | {f"{form}-{name}": value for name, value in fields.items()}
        return self.session.post(f"{self.url}{to or f'build/{step}'}/", sent)

    def preview(self, step="identity", form="", **fields):
        return self.desk.settled(self.send(step, form, "preview", **fields).context["job"]).outcome

    def upload(self, step, form, **fields):
        assert self.send(step, form, since="2025-01-02", **fields).status_code == 302
        return self.desk.settled(Delivery.objects.latest("pk"))

    def confirm(self, delivery):
        self.desk.settled(previews.confirm(self.desk.analyst, delivery))
        return self.session.get(delivery.get_absolute_url())


@pytest.fixture
def builder(desk, page):
    return Builder(desk, page(desk.analyst))


def test_the_steps_make_an_index_and_the_preview_shows_a_change_before_it_is_saved(builder, desk):
    builder.send("screens", "activities", categories=["thermal_coal_power"], above=0, provider="S&P Global")
    delivery = builder.upload("screens", "list", name="Unwanted", keep="no", pasted="B Inc.\nNobody plc")
    assert [each["identifier"] for each in delivery.files[0]["unmatched"]] == ["Nobody plc"]
    assert builder.confirm(delivery).url == f"{builder.url}build/screens/"
    file = SimpleUploadedFile(
        "views.csv", b"Name,Ticker,View\n" + b"".join(b"%c Inc.,%c,%d\n" % (x, x, x) for x in b"ABCDEF")
    )
    builder.confirm(builder.upload("selection", "score", name="Our view", file=file))
    builder.send("selection", "selection", rank_by="our-view", best="highest", count=3)

    saved, found = builder.whatif.draft, builder.preview("weights", "weights", by="fmc", cap_pct=38)
    assert builder.whatif.draft == saved
    # F burns coal, B is listed, G has no score, and A ranks last. E, C and D are 10, 9 and 6.
    assert [each["remaining"] for each in found["funnel"]] == [7, 6, 5, 4, 3]
    weights = {each["name"]: each["weight"] for each in found["largest"]}
    assert weights == pytest.approx({"E Inc.": 0.38, "C Inc.": 0.62 * 9 / 15, "D Inc.": 0.62 * 6 / 15})
    assert "error" in builder.preview("weights", "weights", by="fmc", cap_pct=10)

    builder.send("identity", "identity", name="House Three", index_id="three", base_date="2025-03-21", base_value=100)
    compared(desk, builder.whatif)
    with pytest.raises(Refused, match="started as a new index"):
        deciding.propose_version(desk.analyst, builder.whatif, EFFECTIVE, "Instead.")
    whatif = deciding.propose_index(desk.analyst, builder.whatif, "three", "House Three", "Ours.")
    assert (whatif.title, whatif.proposed.methodology.title) == ("House Three", "House Three Methodology")
    assert {"Unwanted", "Our view", "Selection"} <= {term.label for term in WhatIfProposal(whatif).describe()}

    again = builder.send("screens", "list", name="Unwanted", keep="no", pasted="A", since="2025-01-02")
    assert "imported already" in again.text and FACTS["designations"].objects.filter(name="Unwanted").count() == 1


def test_a_list_that_was_never_imported_stops_the_proposal_and_mistakes_keep_their_input(builder, desk):
    assert "Give the list a name" in (text := builder.send("screens", "list", keep="no", pasted="Acme Ltd").text)
    assert "Acme Ltd" in text
    previews.discard(desk.analyst, builder.upload("screens", "list", name="Unwanted", keep="no", pasted="A"))
    assert "Nothing is imported for “Unwanted”" in builder.session.get(builder.url).text
    with pytest.raises(Refused, match="Nothing is imported for “Unwanted”"):
        deciding.propose_index(desk.analyst, builder.whatif, "house", "House", "Ours.")


def test_every_start_opens_at_every_step_and_a_copy_leaves_its_bases_identity(desk, page):
    session = page(desk.analyst)
    for start, *_ in starting.starts():
        builder = Builder(desk, session, start)
        draft = builder.whatif.definition
        assert (draft.id, draft.family, draft.tickers, draft.parent) == ("house-3", "own", {}, "sp500")
        for step in building.STEPS:
            assert session.get(f"{builder.url}build/{step}/").status_code == 200
    assert WhatIf.objects.count() == len(starting.starts())


def test_commas_part_pasted_tickers_but_not_a_name():
    lines = pasted_list("AAA, BBB;CCC\nAcme, Inc.\n\nACME, INC.\tAAA").decode().splitlines()
    assert lines[1:] == ["AAA,true", "BBB,true", "CCC,true", '"Acme, Inc.",true', '"ACME, INC.",true']
