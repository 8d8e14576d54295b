"""The rules of a volatility index: their parameters, and how each reads."""

from abc import abstractmethod
from datetime import time
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from methodologies.model import Model
from methodologies.phrases import counted


def _without_offset(value: time) -> time:
    if value.tzinfo is not None:
        raise ValueError("give the time without an offset; it is in the index's time zone")
    return value


LocalTime = Annotated[time, AfterValidator(_without_offset)]


class SeasonalTime(Model):
    """A local time of day that depends on whether the definition's `daylight_zone` is on daylight time."""

    daylight: LocalTime
    standard: LocalTime

    def describe(self, place: str) -> str:
        return f"{self.daylight:%H:%M} while {place} is on daylight time and {self.standard:%H:%M} otherwise"


class VolatilityRule(Model):
    title: str
    section: str
    assumption: str = ""

    @abstractmethod
    def describe(self, place: str) -> str:
        """A plain sentence. `place` is the city whose daylight time moves the index's hours."""


class Publication(VolatilityRule):
    opens: LocalTime
    closes: SeasonalTime

    @model_validator(mode="after")
    def _opens_first(self) -> Self:
        if self.opens >= min(self.closes.daylight, self.closes.standard):
            raise ValueError("the index must open before it closes")
        return self

    def describe(self, place: str) -> str:
        return (
            f"Values are calculated on the exchange's business days from {self.opens:%H:%M} local time, until "
            f"{self.closes.describe(place)}."
        )


class Roll(VolatilityRule):
    least_business_days: int = Field(ge=1)
    monthly_day: int = Field(ge=1, le=31)

    def describe(self, place: str) -> str:
        days = counted(self.least_business_days, "business day")
        return (
            f"The near and next terms are the first two monthly expiries with at least {days} left. A month's contract "
            f"expires on the Wednesday nearest its day {self.monthly_day}."
        )


class Settlement(VolatilityRule):
    at: SeasonalTime
    year_days: int = Field(gt=0)

    def describe(self, place: str) -> str:
        return (
            f"Time to expiry runs to settlement, in years of {self.year_days} calendar days. In local time, options "
            f"settle at {self.at.describe(place)}."
        )


class Rates(VolatilityRule):
    def describe(self, place: str) -> str:
        return "Each term takes the interest rate to its own expiry."


class Forward(VolatilityRule):
    def describe(self, place: str) -> str:
        return (
            "The forward comes from put-call parity at the strike whose call and put mids are closest. K0 is the "
            "strike nearest the forward. Both ties go to the lower strike."
        )


class QuoteChecks(VolatilityRule):
    zero_bids: int = Field(ge=1)

    def describe(self, place: str) -> str:
        return (
            "Puts below K0 and calls above it count if the bid is above zero and at most the ask, and neither is above "
            f"that of the same type of option at K0. Each side ends after {counted(self.zero_bids, 'zero bid')} in a "
            "row."
        )


class Variance(VolatilityRule):
    def describe(self, place: str) -> str:
        return (
            "Each strike contributes its mid, grown at the interest rate, times its interval over the strike squared; "
            "K0 takes the average of its call and put. The variance is twice the total, less (forward / K0 - 1) "
            "squared, over the time to expiry."
        )


class ConstantTerm(VolatilityRule):
    days: int = Field(gt=0)

    def describe(self, place: str) -> str:
        return (
            f"The two variances, each times its time to expiry, are interpolated to {counted(self.days, 'day')} and "
            "annualised. The index is 100 times the square root."
        )


class Disruption(VolatilityRule):
    def describe(self, place: str) -> str:
        return (
            "The last valid value is republished if a quote at K0 is missing or crossed, or if a term is left with no "
            "out-of-the-money call or no out-of-the-money put."
        )
