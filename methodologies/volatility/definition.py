"""A volatility index as data."""

from datetime import date, datetime, time
from typing import Annotated, Literal, NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import AfterValidator

from methodologies.model import SeriesDefinition
from methodologies.volatility import rules

Convention = Literal["b3", "cboe"]


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError("there is no such time zone") from None
    return name


_Zone = Annotated[str, AfterValidator(_known_zone)]


class RuleText(NamedTuple):
    id: str
    title: str
    sentence: str
    section: str
    assumption: str


class VolatilityDefinition(SeriesDefinition):
    """A volatility index. Times of day are in `time_zone`, and some move by the season of `daylight_zone`."""

    kind = "volatility"
    advice = "Its values come from option quotes, with the vix command."

    ticker: str
    launch_date: date | None = None
    first_value_date: date | None = None
    calendar: str
    time_zone: _Zone
    daylight_zone: _Zone
    assumption: str = ""
    publication: rules.Publication
    roll: rules.Roll
    settlement: rules.Settlement
    rates: rules.Rates
    forward: rules.Forward
    quotes: rules.QuoteChecks
    variance: rules.Variance
    term: rules.ConstantTerm
    disruption: rules.Disruption

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def describe_rules(self) -> list[RuleText]:
        """In the order of the calculation."""
        place = self.daylight_zone.rpartition("/")[2].replace("_", " ")
        return [
            RuleText(name, rule.title, rule.describe(place), rule.section, rule.assumption)
            for name, rule in self
            if isinstance(rule, rules.VolatilityRule)
        ]

    def hours_on(self, day: date) -> tuple[datetime, datetime]:
        """The first and last moments of publication, were `day` a business day."""
        return datetime.combine(day, self.publication.opens, self.zone), self._on(day, self.publication.closes)

    def settlement_on(self, day: date) -> datetime:
        return self._on(day, self.settlement.at)

    def _on(self, day: date, times: rules.SeasonalTime) -> datetime:
        # Clocks change at night, so noon tells the day's season.
        daylight = datetime.combine(day, time(12), ZoneInfo(self.daylight_zone)).dst()
        return datetime.combine(day, times.daylight if daylight else times.standard, self.zone)
