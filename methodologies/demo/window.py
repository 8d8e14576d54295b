"""Cutting the simulated datasets down to the dates asked for."""

import pandas as pd

Frames = dict[str, pd.DataFrame]

# The columns for which a later date replaces an earlier one.
_KEYS = {
    "securities": ["security_id"],
    "shares": ["security_id"],
    "memberships": ["universe"],
    "fx": ["currency", "fixing"],
    "withholding": ["country"],
    "fundamentals": ["security_id"],
    "company_measures": ["company_id", "name"],
    "designations": ["company_id", "name"],
} | {name: ["company_id"] for name in ("esg_scores", "involvement", "gss", "rbics", "carbon")}


def known_by(frames: Frames, until: pd.Timestamp) -> Frames:
    """The rows announced by `until` or, where a dataset has no announcements, dated by then."""
    known = {name: frame["announced" if "announced" in frame else "date"] <= until for name, frame in frames.items()}
    return {name: frame if known[name].all() else frame[known[name]] for name, frame in frames.items()}


def in_force_from(frames: Frames, since: pd.Timestamp) -> Frames:
    """The rows after `since` and those in force on it, without the securities delisted by then."""
    actions, securities = frames["corporate_actions"], frames["securities"]
    gone = actions.loc[(actions["type"] == "delisting") & (actions["ex_date"] <= since), "security_id"]
    if len(gone):
        gone_companies = securities.loc[securities["security_id"].isin(gone), "company_id"]
        frames = {name: _without(frame, gone, gone_companies) for name, frame in frames.items()}
    kept = {name: frames[name][_current(frames[name], key, since)] for name, key in _KEYS.items()}

    # A shares row in force is carried forward by the splits and rights after it, so those stay as well.
    actions, prices = frames["corporate_actions"], frames["prices"]
    counted_on = actions["security_id"].map(kept["shares"].groupby("security_id")["date"].min())
    carries = actions["type"].isin(["split", "rights"]) & (actions["ex_date"] > counted_on)
    kept["corporate_actions"] = actions = actions[(actions["ex_date"] > since) | carries]

    wanted = _current(prices, ["security_id"], since)
    # Whether rights were taken up depends on the close before their ex-date.
    earlier_rights = actions[(actions["type"] == "rights") & (actions["ex_date"] <= since)]
    for security_id, ex_date in zip(earlier_rights["security_id"], earlier_rights["ex_date"], strict=True):
        dates = prices.loc[prices["security_id"] == security_id, "date"]
        wanted.loc[dates.index[dates >= dates[dates < ex_date].max()]] = True
    return kept | {"prices": prices[wanted]}


def _without(frame: pd.DataFrame, securities: "pd.Series[str]", companies: "pd.Series[str]") -> pd.DataFrame:
    if "security_id" in frame:
        return frame[~frame["security_id"].isin(securities)]
    return frame[~frame["company_id"].isin(companies)] if "company_id" in frame else frame


def _current(frame: pd.DataFrame, key: list[str], since: pd.Timestamp) -> "pd.Series[bool]":
    wanted = (frame["date"] > since).to_numpy(copy=True)
    past = frame[~wanted]
    wanted[~wanted] = past["date"] == past.groupby(key, observed=True)["date"].transform("max")
    return pd.Series(wanted, index=frame.index)
