"""What every change of identity starts from, and what it leaves to be stored and told."""

from dataclasses import dataclass, field
from itertools import count
from typing import Any

import pandas as pd

from indexapp.marketdata.identity.edits import Edits
from indexapp.marketdata.identity.following import current_moves
from indexapp.marketdata.identity.moves import Move, datasets_keyed_by, moved
from methodologies import DataError
from methodologies.host import DATASETS

Line = dict[Any, Any]


@dataclass
class Plan:
    """`notes` are for the analyst. `aliases` are matches to remember; a blank one is forgotten."""

    edits: Edits
    notes: list[str] = field(default_factory=list)
    moves: list[Move] = field(default_factory=list)
    aliases: dict[str, str] = field(default_factory=dict)
    security_ids: set[str] = field(default_factory=set)
    """Every line that is changed, or whose company is."""
    ended: set[str] = field(default_factory=set)
    """The securities and companies that are no more."""

    def history(self, security_id: str) -> list[Line]:
        """Its rows, oldest first."""
        rows = self.edits["securities"]
        rows = rows[rows["security_id"] == security_id].sort_values("date", na_position="first")
        if rows.empty:
            raise DataError(f"There is no security {security_id!r} now. Its identity may have been changed meanwhile.")
        return rows.to_dict("records")

    def line(self, security_id: str) -> Line:
        return self.history(security_id)[-1]

    def set_history(self, security_id: str, lines: list[Line]) -> None:
        rows = self.edits["securities"]
        self.edits["securities"] = rows[rows["security_id"] != security_id]
        self.edits.add("securities", (line | {"security_id": security_id} for line in lines))
        self.security_ids.add(security_id)

    def lines_of(self, company_id: str) -> set[str]:
        rows = self.edits["securities"]
        return set(rows.loc[rows["company_id"] == company_id, "security_id"])

    def free_id(self, wanted: str) -> str:
        """`wanted`, or that with a number: an id that no security or company has, or had before a change."""
        rows = self.edits["securities"]
        taken = {*rows["security_id"], *rows["company_id"], *(move.old for _, move in current_moves())}
        return next(each for at in count(1) if (each := wanted if at == 1 else f"{wanted}~{at}") not in taken)

    def move(self, move: Move) -> None:
        """Moves the stored rows, and has later uploads follow."""
        self.moves.append(move)
        for dataset in [DATASETS["securities"]] if move.of == "line" else datasets_keyed_by(f"{move.of}_id"):
            self.edits[dataset.name] = moved(dataset, self.edits[dataset.name], move)[0]

    def days_of(self, security_id: str) -> pd.DatetimeIndex:
        """Those on which it has a close or is on a list, in order."""
        tables = (self.edits[name] for name in ("prices", "memberships"))
        days = pd.concat([rows.loc[rows["security_id"] == security_id, "date"] for rows in tables])
        return pd.DatetimeIndex(days).sort_values()


def named(line: Line) -> str:
    return f"{line['name']} ({line['ticker']})"
