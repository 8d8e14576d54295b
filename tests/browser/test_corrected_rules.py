"""What the committee sees after an upgrade that corrects the rules, on an instance of release 0.1.0."""

import pytest
from playwright.sync_api import expect

from indexapp.accounts.models import User
from indexapp.closes.models import Correction
from indexapp.indices.models import Backtest
from indexapp.rebalances.models import Rebalance
from methodologies.identity import Engine
from tests.browser.people import confirm, press
from tests.committee import Committee
from tests.conftest import PASSWORD
from tests.instance.corrected import BACKUP
from tests.instance.test_backups import manage, new_database  # noqa: F401
from tests.instance.test_corrected_rules import LISTING, look_as_the_scheduler_does, run_jobs

pytestmark = pytest.mark.django_db(transaction=True)


def test_the_pages_name_each_correction(visit, new_database):  # noqa: F811
    with new_database():
        manage("restore", BACKUP)
        approver = User.objects.get(username="approver")
        approver.set_password(PASSWORD), approver.save()
        published, waiting = Rebalance.objects.order_by("pk")

        page = visit("approver", f"{published.get_absolute_url()}record/")
        expect(page.get_by_text("0.1.0, before its source was recorded")).to_be_visible()
        press(page, "Replay")
        page.wait_for_load_state(), run_jobs(), page.reload()
        expect(page.get_by_role("row").filter(has_text="Explained by corrected rules")).to_contain_text(LISTING)

        page.goto(waiting.get_absolute_url())
        run_jobs(), page.reload()
        expect(page.get_by_text("The corrected rules would change this result").first).to_contain_text(LISTING)
        Committee(User.objects.get(username="analyst"), approver, run_jobs).recalculated(waiting)
        page.goto(f"{waiting.get_absolute_url()}record/")
        expect(page.get_by_text(Engine.installed().digest)).to_be_visible()

        page.goto(Backtest.objects.earliest("pk").get_absolute_url())
        expect(page.get_by_text("The rules of this back-test have been corrected since it ran")).to_be_visible()

        look_as_the_scheduler_does()
        page.goto(Correction.objects.get().case.get_absolute_url())
        expect(page.locator(".notices")).to_contain_text("A stock that leaves the parent stays")
        confirm(page, "Restate", Reason="The methodology says so")
        page.wait_for_load_state(), run_jobs()
        assert Correction.objects.get().status == "restated"
        page.close()
