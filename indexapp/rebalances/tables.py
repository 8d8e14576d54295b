"""The tables of the rebalance pages."""

from urllib.parse import quote

from django.urls import reverse

from indexapp.core.names import with_list_names
from indexapp.core.tables import Column, Filter, Table, cells
from indexapp.indices.catalogue import index_name
from indexapp.rebalances.models import Rebalance
from methodologies import EventKind


def _kind(kind: str) -> str:
    return cells.words(EventKind(kind).label)


REBALANCES = Table(
    "rebalances",
    ("rebalance", "rebalances"),
    (
        Column("id", "No.", link=lambda row: reverse("rebalance", args=[row["id"]])),
        Column("index_name", "Index", search=True, link=lambda row: reverse("rebalance", args=[row["id"]])),
        Column("kind", "Event", _kind, search=True, below="company_names"),
        Column("effective_date", "Effective", search=True),
        Column("status", "Status", cells.badge),
        Column("run__summary__constituents", "Constituents", cells.count, numeric=True),
        Column("run__summary__additions", "Additions", cells.count, numeric=True),
        Column("run__summary__deletions", "Deletions", cells.count, numeric=True),
        Column("run__summary__turnover", "Turnover", cells.percent, numeric=True),
        Column("prepared_by__username", "Prepared by", search=True),
    ),
    sort="-effective_date",
    filters=(
        Filter("index_id", "Index", index_name),
        Filter("kind", "Event", _kind),
        Filter("status", "Status", cells.words),
    ),
)


def security_address(rebalance: Rebalance, security_id: str) -> str:
    """The id goes in the query string, because it may hold any character."""
    return f"{reverse('rebalance-security', args=[rebalance.pk])}?id={quote(security_id, safe='')}"


def _security(rebalance: Rebalance) -> tuple[Column, ...]:
    return (
        Column("security_id", "Id", search=True, export_only=True),
        Column("name", "Security", search=True, link=lambda row: security_address(rebalance, row["security_id"])),
        Column("ticker", "Ticker", search=True),
        Column("isin", "ISIN", search=True, export_only=True),
    )


def _name(rebalance: Rebalance, subject: str) -> str:
    return f"{rebalance.index_id}_{rebalance.effective_date:%Y%m%d}_{subject}"


_SECTOR = Filter("sector", "Sector")
_CHANGE = Filter("change", "Change", cells.words)
_PARENT_WEIGHT = Column("parent_weight", "Parent weight", cells.weight, numeric=True)


def _change(change: str) -> str:
    return "" if change == "stays" else cells.badge(change)


def weights_table(rebalance: Rebalance) -> Table:
    columns = (
        *_security(rebalance),
        Column("sector", "Sector"),
        Column("change", "Change", _change),
        Column("esg_score", "ESG score", lambda score: f"{score:g}", numeric=True),
        Column("weight", "Pro-forma", cells.weight, numeric=True),
        Column("current_weight", "Current", cells.weight, numeric=True),
        Column("trade", "vs current", cells.weight_change, numeric=True),
        Column("parent_weight", "Parent", cells.weight, numeric=True),
        Column("active", "vs parent", cells.weight_change, numeric=True),
        Column("index_shares", "Index shares", lambda shares: cells.count(shares) if shares else "", numeric=True),
    )
    return Table(_name(rebalance, "weights"), ("security", "securities"), columns, "-weight", (_CHANGE, _SECTOR))


def exclusions_table(rebalance: Rebalance) -> Table:
    columns = (
        *_security(rebalance),
        Column("change", "Change", _change),
        Column("rule_title", "Rule"),
        Column("reason", "Reason", with_list_names, search=True, wide=True),
        _PARENT_WEIGHT,
    )
    filters = (Filter("rule_title", "Rule"), _CHANGE, _SECTOR)
    return Table(_name(rebalance, "exclusions"), ("exclusion", "exclusions"), columns, "-parent_weight", filters)


def securities_table(rebalance: Rebalance) -> Table:
    columns = (
        *_security(rebalance),
        Column("status", "Verdict", cells.badge),
        Column("rule_title", "Decided by"),
        Column("reason", "Reason", with_list_names, search=True, wide=True),
        _PARENT_WEIGHT,
    )
    filters = (Filter("status", "Verdict", cells.words), _CHANGE, Filter("industry_group", "Industry group"))
    return Table(_name(rebalance, "securities"), ("security", "securities"), columns, "-parent_weight", filters)


def limits_table(rebalance: Rebalance) -> Table:
    columns = (
        *_security(rebalance),
        Column("weight_before", "Before limits", cells.weight, numeric=True),
        Column("weight", "Pro-forma", cells.weight, numeric=True),
        Column("moved", "Change", cells.weight_change, numeric=True),
        Column("bound_by", "Bound by", cells.words, search=True, wide=True),
    )
    filters = (Filter("binding", "Limit"),)
    return Table(_name(rebalance, "limits"), ("constituent", "constituents"), columns, "-weight_before", filters)
