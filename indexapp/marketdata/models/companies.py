"""Facts about companies: scores, involvement, conduct, revenue and the committee's designations."""

from django.db import models

from indexapp.marketdata.models.imports import Fact


class CompanyFact(Fact):
    date = models.DateField()
    company_id = models.TextField()

    class Meta:
        abstract = True


class EsgScore(CompanyFact):
    score = models.FloatField(null=True)
    provider = models.TextField(blank=True)

    class Meta:
        indexes = [models.Index(fields=["company_id"], name="esg_score_company")]


class Involvement(CompanyFact):
    """Business involvement, from Sustainalytics or S&P Global."""

    category = models.TextField()
    revenue_pct = models.FloatField(null=True)
    ownership_pct = models.FloatField(null=True)
    level = models.FloatField(null=True)
    provider = models.TextField(blank=True)

    class Meta:
        indexes = [models.Index(fields=["company_id"], name="involvement_company")]


class GssStatus(CompanyFact):
    """Sustainalytics' Global Standards Screening."""

    status = models.TextField(blank=True)
    gc_percentile = models.FloatField(null=True)

    class Meta:
        indexes = [models.Index(fields=["company_id"], name="gss_company")]


class RbicsRevenue(CompanyFact):
    code = models.TextField()
    revenue_pct = models.FloatField()
    focus = models.BooleanField(null=True)


class Carbon(CompanyFact):
    carbon_to_revenue = models.FloatField(null=True)
    renewable_generation_pct = models.FloatField(null=True)


class Designation(CompanyFact):
    name = models.TextField()
    value = models.TextField(blank=True)


class CompanyMeasure(CompanyFact):
    name = models.TextField()
    value = models.FloatField(null=True)
