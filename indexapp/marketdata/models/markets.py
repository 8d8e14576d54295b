"""Facts about whole markets."""

from django.db import models

from indexapp.marketdata.models.imports import Block, Fact


class BenchmarkLevel(Fact):
    date = models.DateField()
    universe = models.TextField()
    return_type = models.TextField()
    currency = models.TextField()
    level = models.FloatField()


class FxRate(Fact):
    date = models.DateField()
    currency = models.TextField()
    per_usd = models.FloatField()
    fixing = models.TextField()


class WithholdingRate(Fact):
    date = models.DateField()
    country = models.TextField()
    rate_pct = models.FloatField()


class CountryClass(Fact):
    date = models.DateField()
    country = models.TextField()
    market = models.TextField()
    region = models.TextField()


class ExchangeClosure(Fact):
    date = models.DateField()
    exchange = models.TextField()
    status = models.TextField()
    reason = models.TextField()
    complete_until = models.DateField(null=True)


class InterestRate(Fact):
    date = models.DateField()
    expiry = models.TextField()
    rate_pct = models.FloatField()


class OptionQuoteBlock(Block):
    pass
