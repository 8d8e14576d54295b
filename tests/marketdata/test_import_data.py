import pytest
from django.core.management import CommandError, call_command

from indexapp.core.models import AuditEvent
from indexapp.marketdata.models import FACTS, Import, Upload
from indexapp.marketdata.models.securities import Security
from tests.committee import sample

pytestmark = pytest.mark.django_db


@pytest.fixture
def folder(tmp_path):
    return sample().folder(tmp_path / "market")


def refusal(*paths):
    with pytest.raises(CommandError) as refused:
        call_command("import_data", *paths)
    assert refused.value.returncode == 2
    assert not Import.objects.exists() and not Upload.objects.exists()
    assert not any(model.objects.exists() for model in FACTS.values())
    return str(refused.value)


def append(path, line):
    path.write_text(path.read_text() + line + "\n")
    return len(path.read_text().splitlines())


def test_a_folder_becomes_one_audited_import(folder, capsys):
    call_command("import_data", folder)
    assert Security.objects.count() == 14
    assert "securities.csv: 14 rows" in capsys.readouterr().out
    assert AuditEvent.objects.get(action="data.imported").subject_id == str(Import.objects.get().pk)


def test_impossible_values_in_two_files_are_both_named_and_nothing_is_stored(folder):
    score_row = append(folder / "esg_scores.csv", "2025-01-02,A,140")
    price_row = append(folder / "prices.csv", "2025-01-02,A,-3")
    message = refusal(folder)
    assert f"esg_scores.csv, row {score_row}: score is '140'; expected a number from 0 to 100" in message
    assert f"prices.csv, row {price_row}: close is '-3'" in message


def test_a_missing_column_is_named(folder):
    (folder / "shares.csv").write_text("date,security_id,shares\n2025-01-02,A,5\n")
    assert "shares.csv, row 1: no column iwf" in refusal(folder)


def test_a_universe_cannot_list_an_unknown_security(folder):
    row = append(folder / "memberships.csv", "2025-01-02,sp500,NOBODY")
    assert f"memberships.csv, row {row}: security_id 'NOBODY' is not in securities" in refusal(folder)


def test_a_price_of_an_unknown_security_is_kept_with_a_warning(folder, capsys):
    append(folder / "prices.csv", "2025-01-02,NOBODY,3")
    call_command("import_data", folder)
    assert "'NOBODY' is not in securities" in capsys.readouterr().err
    assert "'NOBODY'" in Import.objects.get().warnings[0]


def test_a_path_that_does_not_exist_is_named(tmp_path):
    assert "prices.csv: cannot be read" in refusal(tmp_path / "prices.csv")
