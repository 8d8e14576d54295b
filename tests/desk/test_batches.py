import re

import pytest

from indexapp.core.models import Job
from indexapp.desk.batches import BATCH_JOB
from indexapp.rebalances.models import Rebalance
from indexapp.rebalances.services import deciding
from tests.committee import EFFECTIVE, csv_rows, sample
from tests.engine.markets import Line, Sample

BATCH = "/rebalances/batch/?family=esg&month=2025-04"
CHOSEN = ("north-america-esg", "canada-esg", "united-states-esg")


def continent():
    market = sample().new_list("2018-01-02", "ABCDEF", "sp-united-states-largemidcap")
    return market.new_list("2018-01-02", "G", "sp-canada-largemidcap")


def test_a_batch_refuses_only_the_stale_result_and_publishes_components_first(empty_desk, page):
    desk = empty_desk
    desk.load(continent())

    def take(user, step, alter=lambda item: item):
        items = re.findall(r'name="items" value="([^"]+)"', page(user).get(BATCH).text)
        page(user).post(
            BATCH, {"step": step, "items": [alter(item) for name in CHOSEN for item in items if item.startswith(name)]}
        )
        desk.run_jobs()
        return dict(Rebalance.objects.values_list("index_id", "status"))

    assert take(desk.analyst, "run") == dict.fromkeys(CHOSEN, "draft") and Rebalance.objects.count() == 3
    take(desk.analyst, "submit")
    assert set(take(desk.analyst, "approve").values()) == {"submitted"}
    statuses = take(desk.approver, "approve", lambda item: item[:-64] + "0" * 64 if item.startswith("canada") else item)
    assert statuses == {**dict.fromkeys(CHOSEN, "approved"), "canada-esg": "submitted"}
    assert "review it again" in page(desk.approver).get(BATCH).text
    take(desk.approver, "approve")
    assert set(take(desk.approver, "publish").values()) <= {"published", "effective"}


def ticked(session, address=BATCH, names=CHOSEN):
    items = re.findall(r'name="items" value="([^"]+)"', session.get(address).text)
    return [item for item in items if item.split(":")[0] in names]


def confirmed(dialog):
    """What the confirmation's form sends."""
    fields = re.findall(r'type="hidden" name="(step|items|shown)" value="([^"]+)"', dialog.text)
    return {name: [value for key, value in fields if key == name] for name, _ in fields}


def outcome(session, address=BATCH):
    return session.get(address).context["outcome"]


def test_failures_are_counted_and_late_prices_are_their_first_cause(empty_desk, page):
    lines = (Line(name, currency="BRL", lists=("sp-brazil-bmi",)) for name in "AB")
    empty_desk.load(Sample(*lines, days=("2024-01-02", "2024-01-03"), padding=False))
    session, address = page(empty_desk.analyst), "/rebalances/batch/?family=b3&month=2025-03"
    items = ticked(session, address, ("b3-low-volatility", "b3-inverse-risk"))
    for _ in range(2):
        session.post(address, {"step": "run", "items": items})
        empty_desk.run_jobs()
    late = "Prices are in only up to 2024-01-03, and are needed up to the price date, 2025-03-12."
    found = outcome(session, address)
    assert (found.level, found.text) == ("error", "0 of 2 calculated; 2 failed.")
    assert [cause for _, cause in found.causes] == [f"{late} Recalculate once they are imported."]
    assert Rebalance.objects.count() == 2
    for rebalance in Rebalance.objects.all():
        assert f"The calculation failed.</b> {late}" in session.get(rebalance.get_absolute_url()).text
        assert "\nWith the data so far: " in rebalance.ending
    assert found.text in session.get(f"/jobs/{Job.objects.filter(kind=BATCH_JOB).last().pk}/").text


def test_a_failure_with_all_data_in_keeps_its_own_cause(empty_desk, page):
    empty_desk.load(continent())
    session = page(empty_desk.analyst)
    session.post(BATCH, {"step": "run", "items": ticked(session, names=("canada-esg", "korea-esg"))})
    empty_desk.run_jobs()
    found = outcome(session)
    assert (found.level, found.text) == ("warning", "1 of 2 calculated; 1 failed.")
    ((name, cause),) = found.causes
    assert "Korea" in name and cause.startswith("memberships has no universe")


def test_the_confirmation_changes_nothing_and_lists_only_what_will_be_signed(empty_desk, page, settings):
    empty_desk.load(continent())
    canada, states = (empty_desk.submitted(EFFECTIVE, index) for index in CHOSEN[1:])
    states.preparers.add(empty_desk.approver)
    session = page(empty_desk.approver)
    dialog = session.post(BATCH, {"confirm": "approve", "items": ticked(session)})
    assert not Job.objects.filter(kind=BATCH_JOB).exists()
    for words in ("Approve 1 rebalance?", "G Inc. (100.0%)", canada.run.result_hash, "someone else must approve it"):
        assert words in dialog.text
    assert states.run.result_hash not in dialog.text and "It has not been prepared" in dialog.text

    settings.APPROVAL_QUORUM = 2
    session.post(BATCH, confirmed(dialog) | {"comment": "Seen together"})
    empty_desk.run_jobs()
    assert [each.comment for each in canada.valid_approvals()] == ["Seen together"]
    found = outcome(session)
    assert (found.level, found.text) == ("note", "0 of 1 approved; 1 signed and waiting for another approver.")

    assert "Nothing to publish" in session.post(BATCH, {"confirm": "publish", "items": ticked(session)}).text
    assert page(empty_desk.analyst).post(BATCH, {"confirm": "publish"}).status_code == 403


@pytest.mark.parametrize(("step", "stage"), [("approve", "submitted"), ("publish", "approved")])
def test_a_confirmation_covers_only_what_it_showed(empty_desk, page, step, stage):
    empty_desk.load(continent())
    rebalance, session = getattr(empty_desk, stage)(EFFECTIVE, "canada-esg"), page(empty_desk.approver)
    items = ticked(session, names=["canada-esg"])
    old_row = session.post(BATCH, {"confirm": step, "items": [items[0][:-64] + "0" * 64]})
    assert "has changed since you opened the page" in old_row.text and confirmed(old_row) == {}

    dialog = session.post(BATCH, {"confirm": step, "items": items})
    Rebalance.objects.update(client_notice="Words that the approver never saw")
    session.post(BATCH, confirmed(dialog))
    assert empty_desk.settled(rebalance).status == stage
    found = outcome(session)
    assert found.level == "error" and "Words that the approver never saw" in found.causes[0][1]
    assert [row["state"] for row in csv_rows(session.get("/jobs/?q=rebalance+of+April&export=csv").content)][:1] == [
        "incomplete"
    ]


def test_a_result_on_prices_that_are_not_in_yet_is_no_plain_success(empty_desk, page):
    empty_desk.load(sample(days=["2025-03-03"]))
    session = page(empty_desk.analyst)
    session.post(BATCH, {"step": "run", "items": ticked(session, names=["sp500-esg"])})
    empty_desk.run_jobs()
    found = outcome(session)
    assert (found.level, found.text) == ("warning", "1 of 1 calculated; 1 with warnings.")
    deciding.submit(empty_desk.analyst, Rebalance.objects.get())
    session = page(empty_desk.approver)
    assert (
        "only indicative"
        in session.post(BATCH, {"confirm": "approve", "items": ticked(session, names=["sp500-esg"])}).text
    )
