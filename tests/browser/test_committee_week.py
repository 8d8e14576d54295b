"""A batch approval, and an exception that voids one, in Chromium with real workers."""

from playwright.sync_api import expect

from tests.browser.people import press, sign_in
from tests.desk.test_batches import BATCH, continent
from tests.instance.running import running_instance

INDICES = (
    "S&P Canada LargeMidCap ESG Index",
    "S&P North America LargeMidCap ESG Index",
    "S&P United States LargeMidCap ESG Index",
)


def take_step(page, button, status):
    page.goto(BATCH)
    page.get_by_label("Index", exact=True).uncheck()
    for name in INDICES:
        page.get_by_role("checkbox", name=name).check()
    press(page, button)
    if button == "Approve":
        press(page, "Approve 3 rebalances")
    for name in INDICES:
        expect(page.get_by_role("row", name=name)).to_contain_text(status)


def test_a_family_is_approved_as_a_batch_and_an_exception_voids_the_approvals_that_rest_on_it(browser, tmp_path):
    with running_instance(tmp_path / "home", "--data", continent().folder(tmp_path / "market")) as instance:
        analyst, approver = (sign_in(browser, instance, name) for name in ("analyst", "approver"))
        take_step(analyst, "Calculate", "Draft")
        take_step(analyst, "Submit for approval", "Submitted")
        take_step(approver, "Approve", "Approved")

        analyst.get_by_role("link", name=INDICES[2]).click()
        analyst.get_by_role("link", name="Exclusions").click()
        analyst.get_by_role("link", name="F Inc.").click()
        analyst.get_by_role("link", name="Keep it in, by exception").click()
        analyst.get_by_label("Reason", exact=True).last.fill("The coal plant has been sold")
        press(analyst, "Show its effect")
        expect(analyst.get_by_role("row", name="F Inc.")).to_contain_text("Joins")
        press(analyst, "Save the exception")
        expect(analyst.get_by_role("heading", level=1)).to_contain_text("Draft")
        analyst.get_by_role("link", name="Record", exact=True).click()
        expect(analyst.get_by_text("Voided the approval of approver")).to_be_visible()

        approver.goto(BATCH)
        for name, status in zip(INDICES, ("Approved", "Draft", "Draft"), strict=True):
            expect(approver.get_by_role("row", name=name)).to_contain_text(status)
        assert analyst.faults + approver.faults == []
