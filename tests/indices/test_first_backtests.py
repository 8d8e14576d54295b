from indexapp.core.jobs import Job, run_job
from indexapp.indices import backtests
from indexapp.indices.models import Backtest


def test_first_backtests_wait_one_at_a_time_and_the_flagship_leads(desk):
    backtests.backtest_what_can_run()
    assert [each.index_id for each in Backtest.objects.all()] == ["sp500-esg"]
    asked = backtests.request_backtest(desk.analyst, "sp500-esg")
    turn = Job.objects.get(kind=backtests.NEXT_JOB)
    following = turn.arguments["index_ids"]

    run_job(turn.pk)

    latest = Backtest.objects.order_by("pk").last()
    assert (latest.index_id, latest.requested_by) == (following[0], None)
    assert latest.job_id > asked.job_id
    assert Backtest.objects.count() == 3
