"""The same seed gives the same world, whichever dates and regions are asked for."""

from datetime import date

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from methodologies import Market
from methodologies.demo import generate
from tests.engine.demo.world import UNTIL, demo_frames

ANNOUNCED = {"memberships", "shares", "corporate_actions"}
REGIONS = ["brazil", "china-a"]


def known_on(name, frame):
    return frame["announced" if name in ANNOUNCED else "date"]


def assert_same_rows(left, right):
    def ordered(frame):
        frame = frame.astype({"security_id": "str"}) if "security_id" in frame else frame
        return frame.sort_values(list(frame.columns[:3]), kind="stable", ignore_index=True)

    assert_frame_equal(ordered(left), ordered(right), check_exact=True)


def test_a_seed_decides_the_world():
    first, again, other = (generate(date(2016, 1, 1), seed=seed, regions=["chile"]) for seed in (1, 1, 2))
    for name in first:
        assert_frame_equal(first[name], again[name], check_exact=True)
    assert set(first["securities"]["name"]).isdisjoint(other["securities"]["name"])
    assert not first["prices"]["close"].equals(other["prices"]["close"])


@pytest.fixture(scope="module")
def longest():
    return generate(date(2045, 6, 30), regions=REGIONS)


# Mid-crash; both sides of the day when another quarter is simulated; between a review's notice and its date.
@pytest.mark.parametrize("until", ["2015-01-01", "2020-03-10", "2023-12-03", "2023-12-04", "2026-12-15"])
def test_a_later_end_only_adds_rows(longest, until):
    for name, frame in generate(date.fromisoformat(until), regions=REGIONS).items():
        assert_same_rows(frame, longest[name][known_on(name, longest[name]) <= until])


def test_the_whole_world_keeps_its_early_history():
    for name, frame in generate(date(2015, 5, 20)).items():
        assert_same_rows(frame, demo_frames()[name][known_on(name, demo_frames()[name]) <= "2015-05-20"])


def test_the_far_future_is_still_valid(longest):
    market = Market.from_frames(longest)
    assert 100 <= len(market.members("sp-brazil-bmi", date(2045, 6, 30))) <= 125


def test_a_region_does_not_depend_on_the_others():
    alone = generate(UNTIL, regions=["chile"])
    for name in ("prices", "shares", "corporate_actions", "esg_scores", "involvement", "fundamentals"):
        key = "security_id" if "security_id" in alone[name] else "company_id"
        whole = demo_frames()[name]
        assert_same_rows(alone[name], whole[whole[key].isin(alone["securities"][key])])


def test_nothing_is_known_from_the_future():
    for name, frame in demo_frames().items():
        assert (known_on(name, frame) <= pd.Timestamp(UNTIL)).all(), name
        if name in ANNOUNCED:
            assert (frame.iloc[:, 0] - frame["announced"]).dt.days.between(14, 28).all(), name


def test_coming_events_are_announced():
    actions = generate(date(2026, 6, 1), regions=["brazil"])["corporate_actions"]
    assert (actions["ex_date"] > "2026-06-01").any()


def test_since_keeps_what_is_in_force():
    whole = generate(UNTIL, regions=["brazil"])
    rights = whole["corporate_actions"].query("type == 'rights' and ex_date > '2021-01-01'").iloc[0]
    since = (rights["ex_date"] + pd.Timedelta(days=5)).date()
    trimmed = generate(UNTIL, since=since, regions=["brazil"])
    assert len(trimmed["prices"]) < 0.6 * len(whole["prices"])

    short, long = Market.from_frames(trimmed), Market.from_frames(whole)
    members = long.members("sp-brazil-bmi", since)
    assert list(short.members("sp-brazil-bmi", since).index) == list(members.index)
    companies = long.securities(since).loc[members.index, "company_id"]
    for name in ("prices", "shares", "fundamentals", "esg_scores", "involvement", "gss", "rbics", "carbon"):
        key, ids = ("security_id", members.index) if "security_id" in whole[name] else ("company_id", companies)
        rows = [frame[name][frame[name][key].isin(ids)] for frame in (trimmed, whole)]
        past = [part[part["date"] <= pd.Timestamp(since)] for part in rows]
        assert_same_rows(*(part[part["date"] == part.groupby(key)["date"].transform("max")] for part in past))
        assert_same_rows(*(part[part["date"] > pd.Timestamp(since)] for part in rows))

    # The shares row in force predates the rights, so they and the close before them are needed to carry it forward.
    for name, column, compare in (("corporate_actions", "ex_date", "eq"), ("prices", "date", "lt")):
        rows = trimmed[name][trimmed[name]["security_id"] == rights["security_id"]]
        assert getattr(rows[column], compare)(rights["ex_date"]).sum() == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"until": date(2046, 1, 1)}, "2045-06-30"),
        ({"until": UNTIL, "since": date(2014, 12, 31)}, "2015-01-01"),
        ({"until": date(2020, 1, 1), "since": date(2021, 1, 1)}, "2021-01-01 to 2020-01-01"),
        ({"until": UNTIL, "regions": ["atlantis"]}, "atlantis.*united-states"),
    ],
)
def test_an_impossible_request_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        generate(**arguments)
