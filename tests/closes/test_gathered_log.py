"""A divisor log reads the same from its gathered table as from the closes, whatever was published since."""

import pytest

from indexapp.closes import corrections
from indexapp.closes.models import Correction
from indexapp.indices import published
from indexapp.indices.models import GatheredLog
from tests.closes.market import MAY_2, MAY_5, MAY_6, MAY_7, prices

MAY_8 = MAY_7.replace(day=8)


def special_dividend(day, security):
    return f"ex_date,security_id,type,amount\n{day},{security},special_dividend,1\n"


def log(first=None, last=None):
    rows = published.published_log("sp500-esg", "USD", first, last)
    return [(row.date.date(), row.cause, round(row.divisor_after)) for row in rows.itertuples()]


@pytest.fixture
def gathered(live, monkeypatch):
    """Up to May 7, when A paid 1 on its 40,000 index shares. It is not gathered again."""
    with monkeypatch.context() as patch:
        patch.setattr(published, "CLOSES_BETWEEN_GATHERINGS", 1)
        live.add(prices=prices(MAY_7, A=9), corporate_actions=special_dividend(MAY_7, "A"))
    assert GatheredLog.objects.filter(currency="USD").exists()
    return live


def test_a_short_log_is_not_gathered(live):
    live.add(prices=prices(MAY_7))
    assert not GatheredLog.objects.exists()


def test_a_gathered_log_is_read_without_its_closes(gathered, django_assert_num_queries):
    with django_assert_num_queries(1):
        assert log() == [(MAY_7, "special_dividend", 9_600)]


def test_later_closes_follow_it_and_a_period_cuts_both(gathered):
    # B has 22,000 index shares.
    gathered.add(prices=prices(MAY_8, A=9, B=9), corporate_actions=special_dividend(MAY_8, "B"))
    both = [(MAY_7, "special_dividend", 9_600), (MAY_8, "special_dividend", 9_380)]
    assert log() == log(MAY_2, MAY_8) == both
    assert (log(last=MAY_7), log(MAY_8), log(last=MAY_6), log(MAY_7, MAY_7)) == (both[:1], both[1:], [], both[:1])


def test_a_restatement_replaces_the_days_that_it_had_gathered(gathered):
    gathered.add(corporate_actions=special_dividend(MAY_5, "B"))
    gathered.settled(corrections.decide(gathered.approver, Correction.objects.get(), "Checked", restate=True))
    # 10,000 x 978,000 / 1,000,000; B then closes at 10 again, and A's dividend takes 40,000 of 1,000,000.
    assert log() == [(MAY_5, "special_dividend", 9_780), (MAY_7, "special_dividend", round(9_780 * 0.96))]
