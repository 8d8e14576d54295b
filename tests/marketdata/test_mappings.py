"""Saved mappings and the grid's rows, through the pages, the API and `import_data`."""

import pytest
from django.core.management import call_command

from indexapp.core.errors import Refused
from indexapp.marketdata import mappings, previews, services
from indexapp.marketdata.models import Delivery, Import
from indexapp.marketdata.signals import imported
from indexapp.marketdata.snapshots import current_imports, market_of
from methodologies.data import parse_options

OPTIONS = ["dataset=prices", "header_row=3", "last_row=63", "date=title", "column.Papier=ticker", "column.Stand=close"]


@pytest.fixture(autouse=True)
def _no_signals(monkeypatch):
    monkeypatch.setattr(imported, "send", lambda sender, data_import: None)


def report(day, count=60):
    rows = [f"Q{at},{at + 1},{at + 101}" for at in range(count)]
    return "\n".join([f"Run of {day}", "Name,Type,Date", "Papier,Stand,Mitte", *rows, "", "Fees,Amount", ""]).encode()


def previewed(desk, day, *options):
    return desk.settled(previews.upload(desk.analyst, [("run.csv", report(day))], parse_options(options)))


def taken(desk, day, *options):
    return desk.settled(previews.confirm(desk.analyst, previewed(desk, day, *options))).data_import


def test_import_data_saves_a_mapping_and_needs_no_options_for_the_next_file(empty_desk, tmp_path):
    for day, count, options in (("2025-03-03", 60, OPTIONS), ("2025-03-04", 70, [])):
        (path := tmp_path / f"run-{day[-1]}" / "run.csv").parent.mkdir()
        path.write_bytes(report(day, count))
        call_command("import_data", str(path), *(f"--option={each}" for each in options))
    assert list(market_of(current_imports()).table("prices").groupby("date").size()) == [60, 70]


def test_forgetting_outlasts_a_withdrawal_and_a_later_import_saves_anew(empty_desk, analyst):
    first = taken(empty_desk, "2025-03-03", *OPTIONS)
    second = taken(empty_desk, "2025-03-04")
    (signature,) = mappings.saved()
    with pytest.raises(Refused, match=f"saved again, by import {second.pk}"):
        mappings.forget(analyst, signature, first.pk)
    waiting = previewed(empty_desk, "2025-03-05")
    mappings.forget(analyst, signature, second.pk)
    with pytest.raises(Refused, match="no longer saved"):
        mappings.forget(analyst, signature)
    assert empty_desk.settled(previews.confirm(analyst, waiting)).status == "refused"
    services.withdraw(analyst, second, "Late")
    assert not mappings.saved()
    taken(empty_desk, "2025-03-06", *OPTIONS)
    assert previewed(empty_desk, "2025-03-07").status == "ready"


def test_the_api_lists_and_forgets_and_an_import_can_leave_a_mapping_unsaved(empty_desk, api, analyst, auditor):
    taken(empty_desk, "2025-03-03", *OPTIONS, "remember=no")
    assert api(auditor).get("/api/v1/mappings/").json() == []
    record = taken(empty_desk, "2025-03-04", *OPTIONS)
    (found,) = api(auditor).get("/api/v1/mappings/").json()
    assert (found["import_id"], found["options"]["last_row"]) == (record.pk, "blank")
    body = {"signature": found["signature"]}
    statuses = [api(each).post("/api/v1/mappings/forget/", body).status_code for each in (auditor, analyst, analyst)]
    assert statuses == [403, 204, 409] and Import.objects.count() == 2


def test_a_page_sets_a_mapping_aside_for_one_upload(empty_desk, page, analyst):
    taken(empty_desk, "2025-03-03", *OPTIONS)
    delivery = previewed(empty_desk, "2025-03-04")
    page(analyst).post(f"{delivery.get_absolute_url()}decide/", {"job": delivery.job_id, "set_aside": "0"})
    assert empty_desk.settled(delivery).status == "refused" and mappings.saved()


def test_the_rows_between_are_given_only_for_the_preview_that_is_shown(empty_desk, page, auditor, analyst):
    delivery = previewed(empty_desk, "2025-03-03", *OPTIONS)

    def rows(**changes):
        asked = {"job": delivery.job_id, "file": 0, "first": 13, "last": 59, "row": 20} | changes
        return page(auditor).get(f"{delivery.get_absolute_url()}rows/", asked)

    shown = rows().content.decode()
    assert "Rows 13 to 19" in shown and ">Q16<" in shown and ">Q15<" not in shown and "Rows 45 to 59" in shown
    assert [rows(**each).status_code for each in ({"file": 1}, {"job": 0}, {"first": "x"})] == [404] * 3
    previews.discard(analyst, delivery)
    assert rows().status_code == 404


def test_a_preview_that_was_stored_without_a_grid_still_opens_and_takes_answers(empty_desk, page, analyst):
    delivery = previewed(empty_desk, "2025-03-03", *OPTIONS[:-1])
    old = [{key: file[key] for key in file.keys() - {"grid", "saved", "to_save"}} for file in delivery.files]
    Delivery.objects.update(files=old)
    assert ">Stand</label>" in page(analyst).get(delivery.get_absolute_url()).content.decode()
