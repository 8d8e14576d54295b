"""Double clicks, reloads, old tabs and far dates, on an instance with no data."""

import pytest
from playwright.sync_api import expect

from tests.browser.people import press, sign_in
from tests.instance.running import running_instance

# Two sendings that overlap, as a double click makes where the page's script does not stop it.
SEND_TWICE = """async form => {
    const send = () => fetch(form.action, {method: "POST", body: new URLSearchParams(new FormData(form))});
    return Promise.all([send(), send()].map(async answer => (await answer).text()));
}"""


@pytest.fixture(scope="module")
def instance(tmp_path_factory):
    with running_instance(tmp_path_factory.mktemp("home"), "--empty") as running:
        yield running


@pytest.fixture
def person(browser, instance):
    pages = []

    def signed_in(name):
        pages.append(sign_in(browser, instance, name))
        expect(pages[-1].get_by_role("navigation", name="Main")).to_be_visible()
        return pages[-1]

    yield signed_in
    for page in pages:
        page.context.close()
        assert page.faults == []


def enter_login(page, instance, name):
    page.get_by_label("Username").fill(name)
    page.get_by_label("Password").fill(instance.passwords[name])
    press(page, "Sign in")


def test_a_new_person_is_added_once_and_every_answer_shows_their_password(person, browser, instance):
    admin = person("admin")
    admin.goto("/people/add/")
    admin.get_by_label("Username").fill("newcomer")
    admin.get_by_label("Auditor").check()
    answers = admin.locator("main form").evaluate(SEND_TWICE)
    press(admin, "Add")
    password = admin.locator(".user-select-all").inner_text()
    assert all(password in answer for answer in answers)
    expect(sign_in(browser, instance, "newcomer", password).get_by_role("heading")).to_have_text("Change password")


def test_a_button_rests_after_one_press_and_a_reload_issues_no_second_token(person):
    analyst = person("analyst")
    analyst.goto("/tokens/")
    analyst.get_by_label("What it is for").fill("Loader")
    with analyst.expect_navigation():
        button = analyst.get_by_role("button", name="Issue a token")
        assert button.evaluate("button => (button.click(), button.ariaDisabled)") == "true"
    token = analyst.locator(".user-select-all").inner_text()
    analyst.reload()
    expect(analyst.get_by_text("so it was not done again")).to_be_visible()
    expect(analyst.locator(".user-select-all")).to_have_text(token)
    analyst.goto("/tokens/")
    expect(analyst.get_by_role("cell", name="Loader")).to_have_count(1)


def test_a_stale_form_says_what_changed_and_saves_without_restoring_it(person, instance):
    instance.manage("adduser", "leaver", "--role", "analyst", "--role", "approver")
    old = person("admin")
    old.goto("/people/")
    old.get_by_role("link", name="leaver").click()
    old.get_by_label("E-mail address").fill("leaver@example.org")
    new = old.context.new_page()
    new.goto(old.url)
    new.get_by_label("Approver").uncheck()
    press(new, "Save")
    expect(new.get_by_text("Saved leaver.")).to_be_visible()
    press(old, "Save")
    expect(old.get_by_role("alert")).to_contain_text("Roles: Approver removed. The last change was by admin")
    press(old, "Save")
    row = old.get_by_role("row").filter(has_text="leaver@example.org")
    expect(row.get_by_role("cell", name="analyst", exact=True)).to_be_visible()


def test_a_button_pressed_after_the_session_ended_leads_back_to_its_page(person, instance):
    analyst = person("analyst")
    analyst.goto("/close/")
    analyst.wait_for_load_state("networkidle")
    session = next(cookie["name"] for cookie in analyst.context.cookies() if cookie["name"].endswith("-session"))
    analyst.context.clear_cookies(name=session)
    press(analyst, "Run now")
    expect(analyst.get_by_role("alert")).to_contain_text("Your session had ended, so nothing was done.")
    enter_login(analyst, instance, "analyst")
    expect(analyst.get_by_text("What you sent before signing in was not done.")).to_be_visible()
    expect(analyst).to_have_url(f"{instance.url}/close/")
    analyst.goto("/logout/")
    expect(analyst.get_by_role("heading")).to_have_text("Nothing was done")


def test_tabs_from_before_a_sign_in_end_on_our_own_pages(person, instance):
    old = person("admin")
    old.goto("/tokens/")
    first, second = old.context.new_page(), old.context.new_page()
    for tab in (first, second):
        tab.goto("/login/?next=/people/")
    enter_login(first, instance, "admin")
    expect(first).to_have_url(f"{instance.url}/people/")
    enter_login(second, instance, "admin")
    expect(second.get_by_text("You had already signed in as admin, in another tab.")).to_be_visible()
    old.get_by_label("What it is for").fill("Too late")
    press(old, "Issue a token")
    expect(old.get_by_role("heading")).to_have_text("Nothing was done")
    old.get_by_role("link", name="Open the page again").click()
    expect(old.get_by_label("What it is for")).to_be_visible()
    expect(old.get_by_text("Too late")).to_have_count(0)


def test_a_far_date_is_questioned_on_its_form(person):
    analyst = person("analyst")
    analyst.goto("/rebalances/new/?index=sp500-esg")
    analyst.locator("main summary").click()
    form = analyst.locator("form").filter(has=analyst.get_by_label("Reference date"))
    form.get_by_label("Reference date").fill("2025-04-01")
    form.get_by_label("Effective date").fill("2207-04-30")
    form.get_by_label("Reason").fill("A test")
    form.get_by_role("button").click()
    expect(form.get_by_text("years from now. Correct it, or confirm that you mean it.")).to_have_count(1)
    form.get_by_label("Yes, I mean 2207-04-30").check()
    form.get_by_label("Effective date").fill("2162-04-30")
    form.get_by_role("button").click()
    expect(form.get_by_label("Yes, I mean 2162-04-30")).not_to_be_checked()


def test_a_far_date_in_a_dialog_is_questioned_on_a_page_of_its_own(person):
    approver = person("approver")
    approver.goto("/methodology-reviews/")
    approver.locator("[data-opens=review]").click()
    dialog = approver.get_by_role("dialog")
    dialog.get_by_label("Held on").fill("1925-04-30")
    dialog.get_by_label("Conclusion").fill("The rules\nstand.")
    dialog.locator("button.btn-primary").click()
    expect(approver.get_by_role("heading")).to_have_text("Is this date right?")
    approver.get_by_label("Held on").fill("2025-04-30")
    press(approver, "Go on")
    expect(approver.get_by_text("The rules stand.")).to_be_visible()


def test_the_api_pages_first_authorize_box_takes_a_token(browser, instance):
    token = instance.manage("token", "auditor").splitlines()[-1]
    page = browser.new_page()
    page.goto(f"{instance.url}/api/v1/docs/")
    press(page, "Authorize")
    page.locator(".auth-container input").first.fill(token)
    page.get_by_role("button", name="Apply credentials").first.click()
    page.get_by_role("button", name="Close", exact=True).first.click()
    route = page.locator(".opblock-get").filter(has=page.locator('[data-path="/api/v1/indices/"]'))
    route.locator(".opblock-summary-control").click()
    press(page, "Try it out")
    press(page, "Execute")
    expect(route.locator(".live-responses-table tbody .response-col_status")).to_have_text("200")
    page.close()
