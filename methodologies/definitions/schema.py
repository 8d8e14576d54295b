"""An index as data: who it is, and its dated versions."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from methodologies.data.schemas import INVOLVEMENT_CATEGORIES
from methodologies.errors import DefinitionError
from methodologies.model import Currency, Model, Slug
from methodologies.model import Methodology as Methodology
from methodologies.phrases import did_you_mean
from methodologies.rules.base import Rule, Stage
from methodologies.rules.kinds import AnyRule
from methodologies.rules.screens.one_of import OneOf
from methodologies.rules.weighting.held import HeldWeights
from methodologies.schedule.events import Event, EventKind, ScheduleEntry

if TYPE_CHECKING:
    from methodologies.definitions.catalogue import Catalogue

_HELD_WEIGHTS = HeldWeights(id="held-weights", title="Weights as held", section="Index Maintenance")


@dataclass(frozen=True)
class _Link:
    """Two definitions with the same fields are equal, whichever catalogues they came from."""

    catalogue: "Catalogue | None" = field(default=None, compare=False)


class FormerName(Model):
    name: str
    until: date
    """The last day with this name."""


class BackwardAssumption(Model):
    """Before the `live_from` reference date, a back-test gives a company with no record yet its first later one."""

    datasets: tuple[Literal["esg_scores", "involvement", "gss"], ...] = Field(min_length=1)
    live_from: date
    section: str
    assumption: str = ""
    research_from: dict[str, date] | None = None
    """When research began in each category of involvement. Before that, a company takes its first figure for it."""

    @field_validator("research_from")
    @classmethod
    def _are_categories(cls, starts: dict[str, date] | None) -> dict[str, date] | None:
        for category in sorted((starts or {}).keys() - INVOLVEMENT_CATEGORIES.keys()):
            raise ValueError(f"there is no category {category!r}.{did_you_mean(category, INVOLVEMENT_CATEGORIES)}")
        return starts


class DomicileChanges(Model):
    """Constituents leave and join between rebalances as their domiciles change. Each field is the id of a rule."""

    screen: Slug
    """The `one_of` rule that lists the eligible domiciles."""
    joins_from: Slug
    """The measure that is above zero for the securities that may join."""
    scaled_by: Slug | None = None
    """The measure that multiplies a joiner's FMC in its weight."""


class Version(Model):
    """The rules in force after the close of `effective`. The first version has no date and covers all before."""

    effective: date | None = None
    summary: str = ""
    """What this version changes. Left out, it only says when the rules apply."""
    schedule: tuple[ScheduleEntry, ...] = Field(min_length=1)
    rules: tuple[AnyRule, ...] = Field(min_length=1)

    @model_validator(mode="before")
    @classmethod
    def _has_a_summary(cls, given: Any) -> Any:
        if isinstance(given, dict) and "summary" not in given:
            day = given.get("effective")
            return given | {"summary": f"The rules from {day}." if day else "The rules from the start."}
        return given

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        ids = Counter([*(rule.id for rule in self.rules), *(entry.id for entry in self.schedule)])
        if twice := [name for name, count in ids.items() if count > 1]:
            raise ValueError(f"the id {twice[0]} is used twice")
        _check_order(self._named((), EventKind.RECONSTITUTION), "the rules")
        for entry in self.schedule:
            if unknown := set(entry.rules) - {rule.id for rule in self.rules}:
                raise ValueError(f"{entry.id} names the rule {min(unknown)}, which this version does not have")
            _check_order(self._named(entry.rules, entry.kind), f"the rules of {entry.id}")
        return self

    def _named(self, ids: tuple[str, ...], kind: EventKind) -> tuple[Rule, ...]:
        rules = [rule for rule in self.rules if not ids or rule.id in ids or rule.at_every_event]
        if not kind.only_removes:
            return tuple(rule for rule in rules if not isinstance(rule, HeldWeights))
        held = next((rule for rule in self.rules if isinstance(rule, HeldWeights)), _HELD_WEIGHTS)
        return (*(rule for rule in rules if rule.stage is not Stage.WEIGHTING), held)

    def rules_for(self, event: Event) -> tuple[Rule, ...]:
        """An event that only removes ends in `held_weights`, in place of any other weighting."""
        return self._named(event.rules, event.kind)

    def datasets(self) -> list[str]:
        return list(dict.fromkeys(name for rule in self.rules for name in rule.datasets()))


def _check_order(rules: tuple[Rule, ...], name: str) -> None:
    stages = [rule.stage for rule in rules]
    if not stages or stages[0] is not Stage.UNIVERSE or stages.count(Stage.UNIVERSE) > 1:
        raise ValueError(f"{name} must start with a universe, and have only one")
    if stages[-1] is not Stage.WEIGHTING:
        raise ValueError(f"{name} must end with a weighting")
    measured: set[str] = set()
    for rule in rules:
        if missing := [measure for measure in rule.measures() if measure not in measured]:
            raise ValueError(f"{rule.id} reads the measure {missing[0]}, which nothing before it in {name} gives")
        if rule.stage is Stage.MEASURE:
            measured.add(rule.id)


class Definition(Model):
    """An equity index and its dated versions. Weights and index shares are in the first of `currencies`."""

    id: Slug
    name: str
    former_names: tuple[FormerName, ...] = ()
    family: Slug
    family_title: str = ""
    methodology: Methodology
    """The document that the rules implement. Left out, it is the index's own."""
    parent: str
    """The universe that the index is compared with. A composite's parent has the members of its components' parents."""
    calendar: str
    currencies: tuple[Currency, ...] = Field(min_length=1)
    optional_currencies: tuple[Currency, ...] | None = None
    """Those of the further currencies that are left out, and stop nothing, where the market lacks their rates."""
    sydney_fixing: tuple[Currency, ...] = ()
    shares: Literal["float", "fixed"]
    spin_offs: Literal["first_day", "next_rebalance", "next_reconstitution"] = "first_day"
    """How long a spun-off company stays in the index."""
    spin_offs_join_after: date | None = None
    """With an ex-date up to this day, a spun-off company does not join, and its parent keeps its weight."""
    parent_deletions: Literal["at_once", "next_rebalance"] | None = None
    """When a constituent that its parent's list drops leaves the index; at once if this is not given."""
    domicile_changes: DomicileChanges | None = None
    base_date: date
    base_value: float = Field(gt=0)
    launch_date: date | None = None
    currency_launch_dates: dict[Currency, date] = {}
    """For the currencies that were launched after the index."""
    first_value_date: date | None = None
    """Where the published history starts, if not on the base date."""
    backward_assumption: BackwardAssumption | None = None
    tickers: dict[Currency, dict[Literal["pr", "tr", "ntr"], str]] = {}
    assumption: str = ""
    versions: tuple[Version, ...] = Field(min_length=1)
    _link: _Link = _Link()

    @model_validator(mode="before")
    @classmethod
    def _has_a_methodology(cls, given: Any) -> Any:
        if isinstance(given, dict) and not given.get("methodology"):
            own = {"title": f"{given.get('name')} Methodology", "edition": "the committee's own rules"}
            return given | {"methodology": own}
        return given

    @model_validator(mode="after")
    def _has_versions_in_order(self) -> Self:
        dates = [version.effective for version in self.versions[1:] if version.effective]
        if self.versions[0].effective or len(dates) < len(self.versions) - 1 or dates != sorted(set(dates)):
            raise ValueError("the first version has no effective date, and the others have rising ones")
        return self

    @model_validator(mode="after")
    def _has_the_rules_of_domicile_changes(self) -> Self:
        if terms := self.domicile_changes:
            for version in self.versions:
                screens = {rule.id for rule in version.rules if isinstance(rule, OneOf)}
                measures = {None, *(rule.id for rule in version.rules if rule.stage is Stage.MEASURE)}
                if terms.screen not in screens or not {terms.joins_from, terms.scaled_by} <= measures:
                    raise ValueError("domicile_changes must name a one_of rule and measures that every version has")
        return self

    @property
    def catalogue(self) -> "Catalogue | None":
        """The catalogue that it came from, which has the indices that it rests on. None if it was built by hand."""
        return self._link.catalogue

    def linked_to(self, catalogue: "Catalogue | None") -> Self:
        """The same definition with another `catalogue`."""
        if catalogue is self.catalogue:
            return self
        copy = self.model_copy()
        copy._link = _Link(catalogue)
        return copy

    @property
    def followed_domiciles(self) -> tuple[str, ...]:
        """The countries into and out of which the index follows its companies between rebalances."""
        screen = self.domicile_changes and self.rule(self.domicile_changes.screen, date.max)
        return screen.values if isinstance(screen, OneOf) else ()

    @property
    def currency(self) -> str:
        return self.currencies[0]

    def name_on(self, day: date) -> str:
        earlier = sorted((former.until, former.name) for former in self.former_names if day <= former.until)
        return earlier[0][1] if earlier else self.name

    def assumed_datasets(self, reference_date: date) -> tuple[str, ...]:
        """The datasets that are under the backward data assumption in a back-test's event."""
        backward = self.backward_assumption
        return backward.datasets if backward and reference_date < backward.live_from else ()

    def version_on(self, effective_date: date) -> Version:
        """The version in force after the close of that day."""
        return [version for version in self.versions if (version.effective or date.min) <= effective_date][-1]

    def rule(self, rule_id: str, effective_date: date) -> Rule:
        for rule in self.version_on(effective_date).rules:
            if rule.id == rule_id:
                return rule
        raise DefinitionError(f"{self.id} has no rule {rule_id!r} on {effective_date}.")
