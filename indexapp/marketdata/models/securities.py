"""Facts about securities and the universes that hold them."""

from django.db import models

from indexapp.marketdata.models.imports import Block, Fact


class Security(Fact):
    security_id = models.TextField(db_index=True)
    company_id = models.TextField()
    name = models.TextField()
    ticker = models.TextField()
    currency = models.TextField()
    domicile = models.TextField()
    listing_country = models.TextField()
    exchange = models.TextField()
    gics = models.TextField()
    date = models.DateField(null=True)
    isin = models.TextField(blank=True)
    cusip = models.TextField(blank=True)
    sedol = models.TextField(blank=True)
    type = models.TextField()
    designated = models.BooleanField(null=True)
    underlying_id = models.TextField(blank=True)
    receipt_ratio = models.FloatField(null=True)


class PriceBlock(Block):
    pass


class SecondPriceBlock(Block):
    pass


class ShareCount(Fact):
    date = models.DateField()
    security_id = models.TextField()
    shares = models.FloatField()
    iwf = models.FloatField()
    announced = models.DateField(null=True)

    class Meta:
        indexes = [models.Index(fields=["security_id"], name="shares_security")]


class CorporateAction(Fact):
    ex_date = models.DateField()
    security_id = models.TextField()
    type = models.TextField()
    amount = models.FloatField(null=True)
    ratio = models.FloatField(null=True)
    price = models.FloatField(null=True)
    new_security_id = models.TextField(blank=True)
    announced = models.DateField(null=True)

    class Meta:
        indexes = [models.Index(fields=["security_id"], name="action_security")]


class Membership(Fact):
    date = models.DateField()
    universe = models.TextField()
    security_id = models.TextField()
    factor = models.FloatField()
    announced = models.DateField(null=True)

    class Meta:
        indexes = [models.Index(fields=["universe"], name="membership_universe")]


class Fundamentals(Fact):
    date = models.DateField()
    security_id = models.TextField()
    eps = models.FloatField(null=True)
    eps_prior = models.FloatField(null=True)
    bvps = models.FloatField(null=True)
    sps = models.FloatField(null=True)
    noa = models.FloatField(null=True)
    noa_prior = models.FloatField(null=True)
    total_debt = models.FloatField(null=True)
    ffo = models.FloatField(null=True)
    ffo_prior = models.FloatField(null=True)
    international_sales_pct = models.FloatField(null=True)
    growth_score = models.FloatField(null=True)
