"""Why a figure on an index's page or factsheet is blank, or stops early."""

import pandas as pd

from indexapp.core.names import universe_name, with_names
from indexapp.indices.performance import FEWEST_RETURNS, RETURN_TITLES, Comparison
from indexapp.indices.track import Track
from methodologies.host import counted, not_calculated


def missing_figures(compared: Comparison, *, with_causes: bool) -> list[str]:
    """As sentences. The causes name files and securities outside the index, so they are for the committee."""
    track, kind = compared.track, compared.return_type
    reasons = [reason for each in dict.fromkeys((kind, "tr")) if (reason := _parent_gap(compared, each))]
    if reasons and with_causes:
        reasons += _causes(track)
    if kind == "ntr":
        reasons += missing_net_return(track)
    returns = len(compared.pair("tr")[1]) - 1
    if 0 <= returns < FEWEST_RETURNS:
        reasons.append(
            f"The headline tracking error needs {FEWEST_RETURNS} daily returns of both the index and its parent, "
            f"and has {returns}."
        )
    if len(compared.pair(kind)[0]) < 3:
        reasons.append("Risk and return by period need three closes.")
    return reasons


def missing_net_return(track: Track) -> list[str]:
    blank = track.levels["date"][track.levels["ntr"].isna()]
    if blank.empty:
        return []
    return [f"The net total return is blank {_span(pd.DatetimeIndex(blank))}: a dividend had no withholding rate."]


def _parent_gap(compared: Comparison, kind: str) -> str:
    index, parent = compared.pair(kind)
    lacking, track = pd.DatetimeIndex(index.index.difference(parent.index)), compared.track
    if lacking.empty:
        return ""
    subject = f"The {universe_name(track.definition.parent)} has no {RETURN_TITLES[kind].lower()} in {track.currency}"
    figures = "return and risk" if kind == compared.return_type else ""
    blank = " and ".join(filter(None, (figures and f"the parent's {figures}", "tracking error" * (kind == "tr"))))
    if parent.empty:
        return f"{subject}: no official level is imported, and it cannot be calculated. That leaves out {blank}."
    sources = set(track.parent.dropna(subset=kind)[f"{kind}_source"])
    why = "no official level is imported" if sources == {"official"} else "it has not been calculated"
    # A live index's parent is read in the background, after the close.
    behind = track.live and lacking[0] > parent.index[-1]
    why += f" for {'that day' if len(lacking) == 1 else 'those days'}"
    why += ", or the parent's levels have yet to follow the last close" if behind else ""
    return f"{subject} {_span(lacking)}: {why}. That leaves out {blank} for a period that starts or ends on such a day."


def _span(days: pd.DatetimeIndex) -> str:
    if len(days) == 1:
        return f"on {days[0]:%Y-%m-%d}"
    return f"on {counted(len(days), 'day')} from {days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d}"


def _causes(track: Track) -> list[str]:
    """What the calculation of the parent said, of the live days and of the back-test."""
    warnings = [
        *(track.live.parent_warnings if track.live else ()),
        *(track.backtest.notes["warnings"] if track.backtest else ()),
    ]
    marks = (not_calculated(track.currency), "only its official levels show", "levels stop there", "withholding")
    own = (text for text in warnings if text.startswith(("Parent: ", not_calculated(track.currency))))
    told = (text.removeprefix("Parent: ") for text in own if any(mark in text for mark in marks))
    return list(dict.fromkeys(map(with_names, told)))
