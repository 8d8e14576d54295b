"""How a result would differ from a stored one, in words."""

import pandas as pd

from methodologies.host import counted, listing


def worded_changes(before: pd.DataFrame, after: pd.DataFrame, least_move: float = 0) -> str:
    """Between two lists of constituents. Empty if they have the same lines, and no weight moves by more than that."""
    sides = ((after.drop(before.index, errors="ignore"), "in"), (before.drop(after.index, errors="ignore"), "out"))
    changes = [f"{listing(lines['name'], most=3)} would be {side}" for lines, side in sides if len(lines)]
    moves = (after["weight"] - before["weight"]).abs().dropna()
    if moved := int((moves > least_move).sum()):
        changes.append(f"{counted(moved, 'weight')} would move, by up to {moves.max() * 100:.2g} percentage points")
    return "; ".join(changes)
