"""Parameters and their values as an analyst says them. A parameter that is not listed here reads as its own name."""

from calendar import month_name
from collections.abc import Mapping
from typing import Any

from indexapp.core.names import exchange_name, parameter_name, universe_name, with_names
from indexapp.indices.sentences import rule_sentence
from indexapp.whatifs.edits import OF_SETTINGS, ORDER, Path
from methodologies import Definition
from methodologies.host import Rule, ScheduleEntry, listing, number, rule_kinds

_LABELS = {
    "above_pct": "Weights above (%)",
    "also": "Other lists, by domicile",
    "among": "Peers",
    "automatic_pct": "Always taken, top (%)",
    "automatic_rank": "Always taken, up to rank",
    "best": "Best value",
    "buffer_rank": "Buffer, up to rank",
    "by": "By measure",
    "carries": "Scores are kept for the next reconstitution",
    "clamp": "Z-score limit",
    "core_pct": "Core coverage (%)",
    "count": "Target count",
    "count_pct": "Target, of those ranked (%)",
    "current_bound": "Bound for current constituents",
    "current_by": "Current constituents go by",
    "cut_pct": "Bottom cut (%)",
    "domicile_changes": "Follows changes of domicile",
    "drop_up_to": "Drop scores up to",
    "equal_up_to_count": "Equal weights up to (securities)",
    "fallback_months": "Fallback period (months)",
    "first_by": "Rank first by",
    "for_current": "Limit for current constituents",
    "for_groups": "Limits for groups",
    "from_count": "Applies from (securities)",
    "general_gics": "GICS codes of general utilities",
    "gics": "GICS codes",
    "group_pct": "Worst in the group (%)",
    "joins_from": "Measure of who may join",
    "lag_months": "Lag (months)",
    "large_above_pct": "Large weights are above (%)",
    "large_total_pct": "Cap on large weights together (%)",
    "least_scores": "Fewest scored companies",
    "likely_gics": "GICS codes of candidates",
    "line": "Line measured",
    "list_on": "Members as of",
    "on": "Measured on",
    "once": "Once, on",
    "optional_currencies": "Currencies left out without rates",
    "overall_pct": "Worst overall (%)",
    "ownership_from": "Ownership from (%)",
    "parent": "Universe",
    "parent_deletions": "When the parent's deletions apply",
    "price": "Price date",
    "reference": "Reference date",
    "effective": "Effective date",
    "relax": "May be relaxed",
    "relaxed_group_pct": "Relaxed group limits (%)",
    "renewable_gics": "GICS codes of renewables",
    "revenue_above": "Revenue above (%)",
    "revenue_from": "Revenue from (%)",
    "reweighting_on": "At a reweighting, measured on",
    "rules": "Rules that run",
    "scaled_by": "Measure that scales a joiner",
    "screen": "Rule that lists the domiciles",
    "section": "Section of the methodology",
    "shortfall": "If a group falls short",
    "size": "Size measure",
    "spin_offs": "Spin-offs stay until",
    "spin_offs_join_after": "Spin-offs join only after",
    "stale_days": "Oldest close (sessions)",
    "stand_ins": "Stand-in listings",
    "stock_cap_relax_by": "Relax the stock cap by",
    "switch_at": "Switch at (times the current line)",
    "sydney_fixing": "Currencies at the Sydney fixing",
    "tail_pct": "Each tail (%)",
    "times": "Multiple (times)",
    "to_count": "Applies up to (securities)",
    "total_pct": "Cap on them together (%)",
    "trim_pct": "Trimmed from each end (%)",
    "uncovered": "A company with no coverage",
    "wait_months": "Wait (months)",
    "without_types": "Types of security left out",
    "worst_pct": "Worst excluded (%)",
    "z_above": "Z-score above",
    "z_limit": "Z-score limit",
}
_CHOICES = {
    "adr": "ADR",
    "at_once": "At once",
    "bdr": "BDR",
    "gdr": "GDR",
    "china_a": "China A share",
    "equally": "Share it equally",
    "fail": "Stop the calculation",
    "first_day": "Their first day",
    "fixed": "Fixed shares",
    "float": "Float-adjusted shares",
    "international_sales_pct": "International sales (%)",
    "next_rebalance": "The next rebalance",
    "next_reconstitution": "The next reconstitution",
    "non_compliant": "Non-compliant",
    "open_after_effective": "The open after the effective date",
    "out": "Is out",
    "out_from_launch": "Is out from the launch date",
    "required_if_emerging": "Required in emerging markets",
    "review": "Eligibility review",
    "special": "Special rebalance",
    "sub_industry": "Sub-industry",
    "third_friday": "Third Friday",
    "us_futures": "US futures",
    "wednesday_before_second_friday": "Wednesday before the second Friday",
}
_PROSE = ("title", "section", "assumption", "provider")


def label_of(name: str) -> str:
    return _LABELS.get(name) or parameter_name(name)


def choice_name(key: str, value: str) -> str:
    """Of one of the values from which the parameter `key` is chosen."""
    if (key, value) == ("parent_deletions", "next_rebalance"):
        return "At the next rebalance"
    if key in ("parent", "universe"):
        return universe_name(value)
    return _CHOICES.get(value) or (exchange_name(value) if key == "calendar" else parameter_name(value))


def title_of(item: Rule | ScheduleEntry) -> str:
    return item.title if isinstance(item, Rule) else item.id.replace("-", " ").capitalize()


class Wording:
    """Words for the places and values in these definitions' last versions. The later one's titles prevail."""

    def __init__(self, *definitions: Definition) -> None:
        versions = [definition.versions[-1] for definition in definitions]
        self.titles = {rule.id: title_of(rule) for version in versions for rule in version.rules}
        self._entries = {entry.id: title_of(entry) for version in versions for entry in version.schedule}

    def title(self, path: Path) -> str:
        own = {OF_SETTINGS: "Settings", ORDER: "Order of the rules"}
        return (self._entries | self.titles | own)[path[0]]

    def parameter(self, path: Path) -> str:
        """Without its unit, which `value` gives. It is blank for a whole rule."""
        first, *others = [label_of(name).removesuffix(" (%)") for name in path[1:]] or [""]
        return ", ".join([first, *(each if each[:2].isupper() else each[:1].lower() + each[1:] for each in others)])

    def place(self, path: Path) -> str:
        return ": ".join(filter(None, (self.title(path), self.parameter(path))))

    def value(self, path: Path, value: Any) -> str:
        """Blank if there is none."""
        if value is None:
            return ""
        if path[1:] == ("rules",) and not value:
            return "All"
        if len(path) > 1 or path[0] == ORDER:
            return self._text(path, value)
        return self.sentence(_item(value))

    def sentence(self, item: Rule | ScheduleEntry) -> str:
        return rule_sentence(item, self.titles)

    def _text(self, path: Path, value: Any) -> str:
        key = path[-1]
        if isinstance(value, Mapping):
            parts = ((name, each) for name, each in value.items() if each not in (None, "", [], {}))
            return ", ".join(f"{self.parameter(('', name))}: {self._text((*path, name), each)}" for name, each in parts)
        if isinstance(value, list):
            if path[1:] == ("months",):
                return listing(month_name[each] for each in value)
            texts = [self._text(path, each) for each in value]
            return "; ".join(texts) if any(isinstance(each, Mapping) for each in value) else listing(texts)
        if isinstance(value, bool):
            return "Yes" if value else "No"
        if isinstance(value, int | float):
            return number(value) + ("%" if label_of(key).endswith("(%)") else "")
        if key in _PROSE:
            return str(value)
        if value in self.titles:
            return self.titles[value]
        return choice_name(key, value) if value in _CHOICES or "_" in value or key == "calendar" else with_names(value)


def _item(raw: Mapping[str, Any]) -> Rule | ScheduleEntry:
    if "title" not in raw:
        return ScheduleEntry.model_validate(raw)
    return rule_kinds()[raw["kind"]].model_validate({key: value for key, value in raw.items() if key != "kind"})
