"""An index's page, its factsheet and the portal in a browser, on the small market."""

import re

import pytest
from playwright.sync_api import expect

from indexapp.core.charts import Chart, axis, layout
from indexapp.distribution.models import Announcement, Email
from indexapp.indices.backtests import request_backtest
from indexapp.marketdata.models import Import
from indexapp.marketdata.withdrawing import withdraw
from tests.closes.market import MAY_7, daily_sample
from tests.distribution.test_removal_files import MAY_9, proposed, published
from tests.indices.conftest import DAYS, backtested, moving_sample  # noqa: F401
from tests.indices.test_missing_figures import with_unpriced_member

PAGE = "/indices/sp500-esg/"
pytestmark = pytest.mark.django_db(transaction=True)


def ticks(plot):
    expect(plot.locator(".xtick").first).to_be_visible()
    return plot.locator(".xtick").all_text_contents()


def test_a_backtest_on_withdrawn_data_gives_way_to_its_rerun(backtested, visit):  # noqa: F811
    backtested.add(prices="date,security_id,close\n2025-01-15,A,110\n")
    withdraw(backtested.analyst, Import.objects.latest("pk"), "Ten times the price")
    page = visit("analyst", PAGE)
    notice = page.locator(".message.error")
    expect(notice).to_contain_text(re.compile(r"prices.csv\) was withdrawn by analyst on \S+: Ten times the price"))
    expect(page.get_by_text("Tracking error")).to_have_count(0)
    notice.get_by_role("link", name="Back-test").click()
    expect(page.get_by_text("Do not rely on its figures")).to_be_visible()
    backtested.run_jobs()
    page.goto(PAGE)
    expect(page.locator(".figures")).to_contain_text("Tracking error")
    expect(notice).to_have_count(0)


def test_official_levels_show_and_a_missing_series_says_why(empty_desk, visit):
    empty_desk.load(with_unpriced_member(moving_sample(), DAYS))
    empty_desk.settled(request_backtest(empty_desk.analyst, "sp500-esg").job)
    page = visit("analyst", PAGE)
    expect(page.locator(".legendtext").first).to_have_text("S&P 500 (official), rebased")
    page.get_by_label("Return type").select_option("ntr")
    expect(page.get_by_text("The S&P 500 has no net total return in USD")).to_be_visible()
    page.goto(f"{PAGE}factsheet/?returns=ntr")
    expect(page.locator(".facts")).to_contain_text("New York Stock Exchange")
    expect(page.locator(".sheet")).not_to_contain_text(re.compile("sp500|XNYS|esg-score"))


def test_a_chart_of_one_or_a_few_points_has_whole_days_or_minutes(empty_desk, visit):
    empty_desk.load(daily_sample(until="2025-04-30"))
    empty_desk.published()
    page = visit("analyst", PAGE)
    plots = page.locator(".plot")
    expect(plots).to_have_count(4)
    for plot in plots.all():
        assert ticks(plot) == ["2025-04-29", "2025-04-30", "2025-05-01"]
    for points, expected in (
        (["2025-04-30", "2025-05-01"], ["2025-04-30", "2025-05-01"]),
        (["2025-04-30", "2025-05-01", "2025-05-06"], ["2025-04-30", "2025-05-02", "2025-05-04", "2025-05-06"]),
        (["2025-04-30 10:15:00"], ["10:142025-04-30", "10:152025-04-30", "10:162025-04-30"]),
    ):
        line = {"type": "scatter", "mode": "lines", "x": points, "y": [1] * len(points)}
        chart = Chart("", [line], layout(300, axis(type="date"), axis()))
        plots.first.evaluate(
            "(plot, [data, layout]) => Plotly.newPlot(plot, data, layout).then(() => {})", [chart.data, chart.layout]
        )
        assert ticks(plots.first) == expected
        expect(plots.first.locator(".point")).to_have_count(int(len(points) == 1))


def test_the_portal_shows_each_coming_removal_with_its_current_file(live, client_user, visit):
    for company, day in (("C", MAY_9), ("B", MAY_7)):
        published(live, proposed(live, company, day))
    page = visit("client", "/portal/")
    sooner, later = (page.locator(".card-body", has_text=f"after the close of {day}") for day in (MAY_7, MAY_9))
    expect(sooner).to_contain_text("Constituents 4")
    expect(later).to_contain_text("Constituents 3")
    expect(later).to_contain_text("It no longer lists B Inc.")


def test_the_email_log_words_a_stored_refusal(client_user, admin, visit):
    announcement = Announcement.objects.create(index_id="sp500-esg", title="Restated", text="Two levels change.")
    refusal = "Refused: {'a@fund.example': (550, b'no such user')}"
    Email.objects.create(announcement=announcement, person=client_user, state="failed", detail=refusal)
    page = visit("admin", "/people/emails/")
    expect(page.get_by_role("cell", name="Refused")).to_have_text(
        "Refused: the mail server answered “no such user” (code 550)"
    )
