"""A calculation that leaves the closures out would quietly use the installed holidays alone."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[2]
TAKE_CLOSURES = {
    *("business_days", "timetable_of", "events_in", "events_between", "event_on", "special_event", "removal_event"),
    *("msa_bar_ends", "upstream_event", "vix_series", "vix_at", "explain_vix", "open_days"),
}


def calls_without_closures(path):
    tree = ast.parse(path.read_text())
    imports = (each for each in ast.walk(tree) if isinstance(each, ast.ImportFrom))
    engines = {name.name for each in imports if each.module.startswith("methodologies") for name in each.names}
    called = (engines & TAKE_CLOSURES) | {f"methodologies.{name}" for name in TAKE_CLOSURES}
    for call in (each for each in ast.walk(tree) if isinstance(each, ast.Call) and ast.unparse(each.func) in called):
        is_calendar = ast.unparse(call.func).endswith("business_days")
        has_them = is_calendar and (len(call.args) > 1 or ast.unparse(call.args[0]) == "WEEKDAYS")
        if not has_them and "closures" not in ast.unparse(call):
            yield f"{path.relative_to(ROOT)}: {ast.unparse(call)}"


def test_every_question_about_business_days_passes_the_closures():
    paths = [path for package in ("methodologies", "indexapp") for path in (ROOT / package).rglob("*.py")]
    # The demo's market is made up before there are any.
    real = (path for path in paths if path.parent != ROOT / "methodologies" / "demo")
    assert [call for path in real for call in calls_without_closures(path)] == []
