import io
from datetime import date

import pandas as pd
import pytest
from pytest import approx

from methodologies import ScheduleError, backtest, load_definition, with_overrides
from methodologies.cli.main import main
from tests.engine.levels.desk import Desk
from tests.engine.markets import TAKE_ALL, Line, Sample


def sample():
    lines = Sample(Line("A", size=60, score=90), Line("B", size=30, score=80), Line("C", size=10, score=70))
    lines.put("gss", date="2025-05-15", company_id="B", status="non_compliant")
    return lines.put("gss", date="2025-07-15", company_id="B", status="compliant")


def command(capsys, *words):
    status = main(["levels", *map(str, words)])
    out, err = capsys.readouterr()
    return (pd.read_csv(io.StringIO(out)) if status == 0 else status), err


def test_a_company_that_a_review_removes_returns_only_at_the_reconstitution():
    definition, seen = with_overrides(load_definition("sp500-esg"), TAKE_ALL, date(2025, 4, 30)), []
    run = backtest(
        definition, sample().market(), date(2025, 1, 1), date(2026, 5, 29), progress=lambda *step: seen.append(step)
    )
    members = {str(result.event.effective_date): "".join(result.constituents.index) for result in run.results}
    assert list(members.items())[:2] == [("2025-04-30", "ABC"), ("2025-06-20", "AC")]
    assert list(members.values())[2:] == ["AC"] * (len(members) - 3) + ["ABC"]
    assert run.turnover["turnover"][1:].tolist() == approx([0.3] + [0] * (len(members) - 3) + [0.3])
    assert [step[:2] for step in seen] == [(done + 1, len(members)) for done in range(len(members))]
    assert run.history.levels["pr"].tolist() == approx([100] * len(run.history.days))


def test_a_back_test_without_its_verdicts_has_the_same_results_and_coverage():
    given = load_definition("sp500-esg"), sample().market(), date(2025, 1, 1), date(2026, 5, 29)
    definition = with_overrides(given[0], TAKE_ALL, date(2025, 4, 30))
    full, lean = backtest(definition, *given[1:]), backtest(definition, *given[1:], keep_verdicts=False)
    assert [each.hash for each in lean.results] == [each.hash for each in full.results]
    assert all(each.steps for each in full.results) and not any(each.steps for each in lean.results)
    assert set(lean.coverage["dataset"]) == {"esg_scores", "involvement", "gss"} and lean.coverage.equals(full.coverage)


def test_a_period_with_no_reconstitution_is_refused():
    with pytest.raises(ScheduleError, match="no reconstitution"):
        backtest(load_definition("sp500-esg"), sample().market(), date(2025, 5, 1), date(2025, 12, 31))


def test_the_command_marks_a_back_test_and_warns_of_missing_prices(tmp_path, capsys):
    table, err = command(
        capsys, "sp500-esg", "--data", sample().folder(tmp_path), "--from", "2025-04-28", "--to", "2025-05-02"
    )
    assert table["date"].tolist() == ["2025-04-30", "2025-05-01", "2025-05-02"]
    assert set(table["basis"]) == {"back-tested"}
    assert "The levels start on 2025-04-30" in err
    assert "On 2 days more than 5% of the weight had no close" in err


def test_the_command_prints_a_universes_levels_log_and_holdings(tmp_path, capsys):
    for name, frame in Desk().shares("A", 1, 120).frames().items():
        frame.to_csv(tmp_path / f"{name}.csv", index=False)
    period = ["--data", tmp_path, "--from", "2025-03-03", "--to", "2025-03-04"]
    assert command(capsys, "sp500", *period)[0]["divisor"].tolist() == [10, 11]
    assert "from 100 to 120" in command(capsys, "sp500", *period, "--divisor-log")[0]["description"][0]
    holdings, _ = command(capsys, "sp500", *period, "--holdings", "2025-03-03", "--at", "open")
    assert holdings["index_shares"].tolist() == [120, 100, 100]
    status, err = command(capsys, "sp50", *period)
    assert (status, "Did you mean sp500" in err) == (2, True)
