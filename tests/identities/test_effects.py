"""The effect on indices comes first. The index is live from 2025-04-30, with A 40%, B 22%, C 9%, D 6% and G 23%."""

from pytest import approx

from indexapp.closes.models import Correction, ProformaCorrection
from indexapp.rebalances.services.freshness import freshness
from tests.closes.market import MAY_7, prices


def test_a_join_shows_the_weights_that_it_changes_and_then_stales_the_draft(desk, preview, confirm):
    draft = desk.draft()
    # With A's score E is taken first: A and E make 50, B brings 72, and C would take it further from 75.
    delivery = preview("join_company", "E", other_id="A")
    (tried,) = delivery.trial["rebalances"]
    weights = {line["name"][0]: (line["before"], line["after"]) for line in tried["lines"]}
    assert weights["E"] == approx((0, 10 / 95)) and weights["A"] == approx((0.40, 40 / 95))
    assert weights["C"] == approx((0.09, 0)) and tried["turnover"] == approx(0.15)
    assert [each["weight"] for each in delivery.trial["holders"]] == approx([0.40])
    assert any("S&P 500 ESG Index" in each["indices"] for each in delivery.trial["considered"])
    assert freshness(draft).state == "current"
    confirm(delivery)
    assert freshness(desk.settled(draft)).state == "changed"
    assert desk.recalculated(draft).run.constituents()["weight"]["E"] == approx(10 / 95)


def test_a_split_foretells_the_correction_which_its_maker_cannot_sign(live, preview, confirm):
    live.add(prices=prices(MAY_7, D=11))
    delivery = preview("split_security", "D", day="2025-05-07", side="from", name="Dunlin", delisted=True)
    (index,) = delivery.trial["indices"]
    assert "2025-05-07" in index["changed_days"]
    # D's rise of a tenth, on 6% of the index, was another company's.
    assert index["by_how_much"].startswith("The largest change is -0.596%: the price return level of 2025-05-07")
    confirm(delivery)
    correction = Correction.objects.get(status="open")
    assert correction.largest == approx(1 - 1 / 1.006)
    assert [list(cause["makers"]) for cause in correction.case.causes] == [[str(live.analyst.pk)]]


def test_a_change_of_company_reaches_a_published_rebalance(live, preview, confirm):
    delivery = preview("join_company", "E", other_id="A")
    assert [each["status"] for each in delivery.trial["rebalances"]] == ["effective"]
    confirm(delivery)
    assert "would be in" in ProformaCorrection.objects.get(status="open").difference
