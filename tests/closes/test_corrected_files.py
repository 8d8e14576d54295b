"""Corrected rules revise a next-open file or a pending pro-forma only through a signed correction."""

from contextlib import contextmanager
from datetime import date

import pytest

from indexapp.closes import closing, daily
from indexapp.closes.models import Correction, FileCorrection
from indexapp.core.errors import NotAllowed
from indexapp.corrections.parts import parts
from indexapp.corrections.services import decide
from indexapp.distribution.models import Announcement, PublishedFile
from indexapp.distribution.proformas import publish
from indexapp.indices.models import LiveIndex
from indexapp.indices.published import last_published_day
from indexapp.rebalances.services import deciding, preparing
from methodologies import catalogue_definition
from tests.closes.market import table, upload
from tests.committee import csv_rows
from tests.engine.exposure.firms import frames
from tests.engine.exposure.test_between_rebalances import timber

INDEX, RULE = "global-timber", "A stock that leaves the parent stays until the next rebalance"
LAST, NEXT = date(2025, 10, 8), date(2025, 10, 9)
FIRMS = [f"H{n}" for n in range(16)]


@contextmanager
def earlier_rules():
    """The close follows the parent's deletions at once, and knows of no correction."""
    following = catalogue_definition(INDEX).model_copy(update={"parent_deletions": None})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(closing, "definition_of", lambda _: following)
        patch.setattr("methodologies.corrections.rule_corrections", tuple)
        yield


def upgraded(desk, leaves_on, pending=False):
    """H1 leaves the parent. With `pending`, a special rebalance of 2025-11-14 was published before that was known."""
    tables = frames(list(map(timber, FIRMS)), "2025-05-01", str(LAST))
    lists = tables["memberships"]
    rates = (f"{day},{each},1\n" for day in ("2025-09-30", "2025-10-06") for each in ("EUR", "CAD", "GBP"))
    with earlier_rules():
        desk.add(
            **{name: frame.to_csv(index=False) for name, frame in tables.items()}
            | {"fx": "date,currency,per_usd\n" + "".join(rates)}
        )
        desk.published(date(2025, 9, 30), INDEX)
        if pending:
            special = desk.settled(preparing.prepare_special(desk.analyst, INDEX, LAST, date(2025, 11, 14), "A list"))
            special = deciding.approve(desk.approver, deciding.submit(desk.analyst, special), special.run.result_hash)
            desk.settled(publish(desk.approver, special))
        later = lists[lists["security_id"] != "H1"].assign(date=leaves_on, announced=str(LAST))
        desk.add(memberships=later.to_csv(index=False))
    if pending:
        # Release 0.1.0 did not list what a close saw.
        LiveIndex.objects.update(import_ids=None, run_ids=None)
    before = PublishedFile.objects.count()
    close(desk), close(desk)
    assert PublishedFile.objects.count() == before
    return desk


def close(desk):
    daily.queue_close(), desk.run_jobs()


def decided(desk, accept, person=None):
    decide(person or desk.approver, parts(status="open"), "The methodology says so", accept=accept)
    desk.run_jobs()


def latest(kind, format, day=LAST):
    return PublishedFile.objects.filter(kind=kind, format=format, date=day).latest("revision")


def at_the_open():
    return {row["STOCK KEY"] for row in table(latest("open", "sdc"))}


def next_prices(desk):
    desk.add(prices="date,security_id,close\n" + "".join(f"{NEXT},{each},10\n" for each in FIRMS))


def test_the_next_open_and_the_next_day_wait_for_the_signature(empty_desk, page):
    desk = upgraded(empty_desk, str(NEXT))
    part = FileCorrection.objects.get()
    assert [each["key"] for each in part.case.causes] == ["rules parent-deletions-wait"]
    assert "H1" in part.changes[0] and "would be in" in part.changes[0] and "no longer list" in part.changes[1]
    assert not Correction.objects.exists() and not LiveIndex.objects.get().stop_reason

    next_prices(desk)
    assert (last_published_day(INDEX), LiveIndex.objects.get().stopped_on) == (LAST, NEXT)
    assert "H1" not in at_the_open()
    assert part.case.get_absolute_url() in page(desk.approver).get(f"/close/indices/{INDEX}/{NEXT}/").text

    decided(desk, accept=True)
    assert at_the_open() == set(FIRMS) and table(latest("events", "sde")) == []
    assert RULE in latest("open", "sdc").note and "corporate event" not in latest("events", "sde").note
    assert Announcement.objects.filter(text__contains=RULE).count() == 1
    assert (last_published_day(INDEX), FileCorrection.objects.get().status) == (NEXT, "restated")


def test_a_declined_next_open_stands_and_the_index_goes_on(empty_desk):
    desk = upgraded(empty_desk, str(NEXT))
    decided(desk, accept=False)
    next_prices(desk)
    assert "H1" not in at_the_open()
    assert (last_published_day(INDEX), FileCorrection.objects.get().status) == (NEXT, "declined")


def test_news_does_not_carry_the_rule_into_a_pro_forma_that_was_declined(empty_desk, make_user):
    def listed():
        return {row["security_id"] for row in csv_rows(latest("proforma", "csv", date(2025, 11, 14)).content)}

    desk = upgraded(empty_desk, "2025-11-03", pending=True)
    assert FileCorrection.objects.get().changes[0].startswith("No longer applies: 2025-11-14: H1")
    decided(desk, accept=False)
    assert "H1" not in listed() and parts(status="open") == []

    both = make_user("both", "analyst", "approver")
    split = "ex_date,security_id,type,ratio,announced\n2025-11-05,H2,split,2,2025-10-08\n"
    upload(desk, both, corporate_actions=split)
    (part,) = parts(status="open")
    assert [each["key"].split()[0] for each in part.record.case.causes] == ["rules", "import"]
    assert "H1" not in listed()
    with pytest.raises(NotAllowed, match="caused this correction"):
        decided(desk, accept=True, person=both)

    decided(desk, accept=True)
    file = latest("proforma", "csv", date(2025, 11, 14))
    assert "H1" in listed() and "corrected data and rules" in file.note and RULE in file.note

    desk.add(corporate_actions=split.replace("H2", "H3"))
    assert "Adjusted for corporate events" in latest("proforma", "csv", date(2025, 11, 14)).note
    assert parts(status="open") == []
