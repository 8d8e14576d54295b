"""How a methodology uses ESG factors, worked out from which data its rules read."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date

from methodologies import Definition
from methodologies.host import Rule, Stage

_USES = {Stage.SCREEN: "Exclusion", Stage.SELECTION: "Selection", Stage.WEIGHTING: "Weighting"}


@dataclass(frozen=True)
class Factor:
    """`provider` is the one that the methodology names."""

    name: str
    pillars: str
    provider: str


@dataclass(frozen=True)
class FactorUse:
    """`through` names the other indices whose rule this is, where the index rests on them."""

    factor: Factor
    use: str
    rule: str
    description: str
    section: str
    through: tuple[str, ...] = ()


def _read_by(rule: Rule) -> list[Factor]:
    datasets, research = rule.datasets(), rule.research()
    provider = getattr(rule, "provider", "") or "Not named"
    factors = []
    if "esg_scores" in datasets:
        factors.append(Factor("ESG score", "E, S, G", provider))
    if "involvement" in datasets:
        factors.append(Factor("Business involvement", "E, S", provider))
    if "gss" in datasets:
        ranks = research is not None and research.column == "gc_percentile"
        factors.append(Factor("UN Global Compact", "E, S, G", "Arabesque" if ranks else "Sustainalytics"))
    if "carbon" in datasets:
        name = "Renewable share of generation" if "rbics" in datasets else "Carbon intensity"
        factors.append(Factor(name, "E", "Trucost"))
    if rule.kind == "msa_bar":
        factors.append(Factor("Controversies", "E, S, G", "S&P Global (MSA); the committee decides"))
    return factors


def factor_uses(definition: Definition, day: date, definition_of: Callable[[str], Definition]) -> list[FactorUse]:
    """In the order of the rules in force after the close of `day`; empty if none of them depends on an ESG factor.

    A rule depends on the factors that it reads, and on those behind the measures that it reads.
    """
    behind: dict[str, list[Factor]] = {}
    uses: list[FactorUse] = []
    for rule in definition.version_on(day).rules:
        for other in map(definition_of, rule.rests_on()):
            uses += [
                replace(each, through=each.through or (other.name,)) for each in factor_uses(other, day, definition_of)
            ]
        inherited = [factor for measure in rule.measures() for factor in behind[measure]]
        behind[rule.id] = list(dict.fromkeys([*_read_by(rule), *inherited]))
        if use := "Exclusion" if rule.screens else _USES.get(rule.stage):
            uses += [FactorUse(factor, use, rule.title, rule.describe(), rule.section) for factor in behind[rule.id]]
    return _merged(uses)


def _merged(uses: list[FactorUse]) -> list[FactorUse]:
    """A composite's components mostly share their rules, which are then listed once."""
    through: dict[tuple[FactorUse, bool], list[str]] = {}
    for each in uses:
        through.setdefault((replace(each, through=()), bool(each.through)), []).extend(each.through)
    return [replace(each, through=tuple(dict.fromkeys(names))) for (each, _), names in through.items()]
