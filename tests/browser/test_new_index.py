"""New indices, from the Indices page to a client's download, with no YAML."""

import io
from datetime import date

import pandas as pd
import pytest
from playwright.sync_api import expect

from methodologies.demo import generate
from tests.browser.people import confirm, press, sign_in
from tests.committee import csv_rows
from tests.instance.running import running_instance

SINCE, UNTIL, REFERENCE, EFFECTIVE = date(2025, 1, 2), date(2025, 6, 30), "2025-05-30", "2025-06-20"


@pytest.fixture(scope="module")
def demo():
    return generate(UNTIL, since=SINCE, regions=["united-states"])


@pytest.fixture(scope="module")
def instance(tmp_path_factory, demo):
    folder = tmp_path_factory.mktemp("new-index")
    (folder / "market").mkdir()
    for name, frame in demo.items():
        if len(frame):
            frame.to_parquet(folder / "market" / f"{name}.parquet", index=False)
    with running_instance(folder / "home", "--data", folder / "market") as running:
        yield running


@pytest.fixture(scope="module")
def people(browser, instance):
    pages = [sign_in(browser, instance, name) for name in ("analyst", "approver")]
    yield pages
    assert [fault for page in pages for fault in page.faults] == []


def follow(page, name):
    page.get_by_role("main").get_by_role("link", name=name, exact=True).first.click()


def start(page, name):
    page.goto("/indices/")
    follow(page, "New index")
    page.get_by_label("Name", exact=True).fill(name)
    press(page, "Start building")


def unfolded(page, title):
    page.get_by_text(title, exact=True).click()
    return page.get_by_role("form", name=title)


def upload(page, title, name, table):
    form, file = unfolded(page, title), io.BytesIO()
    table.to_excel(file, index=False)
    form.get_by_label("Name", exact=True).fill(name)
    form.get_by_label("Spreadsheet").set_input_files(
        {"name": f"{name}.xlsx", "mimeType": "application/octet-stream", "buffer": file.getvalue()}
    )
    form.get_by_role("button", name="Add the").click()


def adopt(analyst, approver):
    confirm(analyst, "Compare")
    expect(analyst.get_by_role("img", name="Back-test")).to_be_visible()
    follow(analyst, "Propose")
    analyst.get_by_label("Summary").fill("Made for a client.")
    press(analyst, "Propose the index")
    expect(analyst.get_by_role("heading", level=1)).to_contain_text("Submitted")
    approver.goto(analyst.url)
    confirm(approver, "Approve")
    expect(approver.get_by_role("heading", level=1)).to_contain_text("Adopted")


def holds(page, count):
    expect(page.get_by_role("complementary")).to_contain_text(f"{count} constituents")


def test_a_custom_index_goes_from_two_spreadsheets_to_a_clients_download(people, browser, instance, demo):
    analyst, approver = people
    lines = demo["securities"].drop_duplicates("security_id", keep="last")
    lists = demo["memberships"].query("universe == 'sp500'")
    always = lists["security_id"].value_counts().loc[lambda times: times == lists["date"].nunique()].index
    lines = lines[lines["security_id"].isin(always)].drop_duplicates("company_id", keep=False)
    research = demo["involvement"]
    tobacco = research[(research["category"] == "tobacco_production") & (research["revenue_pct"] > 0)]["company_id"]
    # Tobacco and the twelve names score best, so only the screens can keep them out.
    smokers, others = (lines[lines["company_id"].isin(tobacco) == each] for each in (True, False))
    latest = {name: demo[name].sort_values("date").groupby("security_id").last() for name in ("prices", "shares")}
    sizes = latest["prices"]["close"] * latest["shares"]["shares"]
    others = others.sort_values("security_id", key=lambda ids: ids.map(sizes))
    # The three largest come next, and then the smallest, so that the cap binds.
    lines = pd.concat([smokers, listed := others[:12], others[-3:], others[12:-3]])
    assert len(smokers)

    start(analyst, "House Select 100")
    press(analyst, "Save and continue")
    form = unfolded(analyst, "Exclude business activities")
    form.get_by_label("Tobacco production").check()
    press(analyst, "Add the screen")
    names = pd.DataFrame({"Name": [*listed["name"][:11], "The twelfth, misspelt"]})
    upload(analyst, "Exclude or keep a list of companies", "Client exclusions", names)
    analyst.get_by_label("Security for The twelfth, misspelt").fill(listed["isin"].iloc[11])
    press(analyst, "Apply answers")
    expect(analyst.get_by_role("main")).to_contain_text("12 new and 0 changed rows")
    press(analyst, "Import")
    expect(analyst.get_by_role("row", name="Client exclusions").get_by_role("cell").first).to_have_text("12")
    follow(analyst, "Continue")
    scores = pd.DataFrame({"ISIN": lines["isin"], "Company": lines["name"], "Our view": range(len(lines), 0, -1)})
    upload(analyst, "Bring your own score", "House score", scores)
    press(analyst, "Import")
    expect(analyst.get_by_role("table", name="Funnel")).to_contain_text("House score")
    analyst.get_by_label("Number of constituents").fill("100")
    holds(analyst, 100)
    press(analyst, "Save and continue")
    analyst.get_by_label("Cap on each security").fill("500")
    press(analyst, "Save and continue")
    expect(analyst.get_by_label("Cap on each security")).to_have_value("500")
    expect(analyst.get_by_role("form", name="Weight the constituents")).to_contain_text("less than or equal to 100")
    expect(analyst.get_by_role("table", name="Funnel")).to_be_visible()
    analyst.get_by_label("Cap on each security").fill("5")
    expect(analyst.get_by_role("table", name="Largest weights").get_by_role("cell").first).to_contain_text("5.0")
    press(analyst, "Save and continue")
    expect(analyst.get_by_label("September")).to_be_checked()
    press(analyst, "Save and continue")
    press(analyst, "Save and review")
    adopt(analyst, approver)

    admin = sign_in(browser, instance, "admin")
    admin.get_by_role("link", name="People").first.click()
    follow(admin, "Organisations")
    follow(admin, "client")
    admin.get_by_label("House Select 100").dispatch_event("click")
    press(admin, "Save")
    analyst.reload()
    follow(analyst, "Open the index")
    follow(analyst, "Prepare a rebalance")
    analyst.get_by_label("Event").select_option(EFFECTIVE)
    press(analyst, "Calculate")
    press(analyst, "Submit for approval")
    expect(analyst.get_by_role("heading", level=1)).to_contain_text("Submitted")
    approver.goto(analyst.url)
    confirm(approver, "Approve")
    confirm(approver, "Publish")
    expect(approver.get_by_text("Entitled clients can download")).to_be_visible()

    client = sign_in(browser, instance, "client")
    client.wait_for_load_state()
    client.goto("/indices/house-select-100/methodology/")
    expect(client.get_by_role("main")).to_contain_text("on the list “Client exclusions” on the reference date is out")
    client.goto("/portal/files/?index_id=house-select-100")
    with client.expect_download() as started:
        client.get_by_role("link", name=".csv").first.click()
    weights = {row["security_id"]: float(row["weight"]) for row in csv_rows(started.value.path().read_bytes())}
    assert len(weights) == 100 and sum(weights.values()) == pytest.approx(1)
    assert max(weights.values()) == pytest.approx(0.05)
    # A few of the next best have no research on their activities, which also excludes them.
    assert set(weights) <= set(lines["security_id"].iloc[len(smokers) + 12 :][:115])


def test_a_composite_is_built_of_two_own_indices(people):
    analyst, approver = people
    for name, best, count in (("Giants", "Highest", 20), ("Minnows", "Lowest", 30)):
        start(analyst, name)
        follow(analyst, "Selection")
        analyst.get_by_label("Take the", exact=True).select_option(label=best)
        analyst.get_by_label("Number of constituents").fill(str(count))
        press(analyst, "Save and continue")
        follow(analyst, "Review and back-test")
        adopt(analyst, approver)

    start(analyst, "Barbell")
    expect(analyst.get_by_role("table", name="Funnel")).to_be_visible()
    for name in ("Giants", "Minnows"):
        analyst.get_by_label(name).check()
    holds(analyst, 50)
    press(analyst, "Save and continue")
    follow(analyst, "Review and back-test")
    adopt(analyst, approver)
    approver.goto("/indices/barbell/methodology/")
    expect(approver.get_by_role("row", name="Universe")).to_contain_text("Giants and Minnows")
