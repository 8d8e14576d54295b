"""The gate: the checks that a day must pass to be published without a signature. It reads no database.

For each new day of an index, `Gate.assess`:

1. Works out each constituent's part in the day's move (`moves`).
2. Weighs the findings of the data checks by that part (`findings`), and compares a second source's closes.
3. Checks the level itself: its move, its gap to the parent, and the weight with no close (`levels`).
4. Lets through what a release covers, and what the first catch-up only lists.
"""

from indexapp.closes.gate.assessing import Carried, Gate
from indexapp.closes.gate.findings import Noted
from indexapp.closes.gate.limits import Limits
from indexapp.closes.gate.report import Check, Outcome, Report, Result

__all__ = ["Carried", "Check", "Gate", "Limits", "Noted", "Outcome", "Report", "Result"]
