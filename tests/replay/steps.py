from datetime import date

from indexapp.controversies import rulings
from indexapp.controversies.cases import record_case
from indexapp.rebalances.services import exceptions
from tests.committee import EFFECTIVE, sample

REVIEW = date(2025, 6, 20)
COMPOSITE = (EFFECTIVE, "north-america-esg")
COAL_LIMIT = "business-activities.limits.thermal_coal_power.revenue_from"


def non_compliant(company, day="2025-03-03"):
    return f"date,company_id,status\n{day},{company},non_compliant\n"


def excepted(desk, rebalance, kind, subject, value=""):
    """The run that follows an exception."""
    tried = desk.settled(exceptions.preview(desk.analyst, rebalance, kind, subject, "The plant closed", value))
    exceptions.save(desk.analyst, tried)
    return desk.settled(rebalance).run


def removal(desk, company):
    """The run of an approved removal on 2025-05-07."""
    case = record_case(desk.analyst, company, "fraud", "Seen")
    (ruling,) = rulings.propose(desk.analyst, case, ["sp500-esg"], "remove", date(2025, 5, 7), "Grave")
    run = desk.settled(ruling).rebalance.run
    rulings.approve(desk.approver, case, {ruling.pk: run.result_hash})
    desk.run_jobs()
    return run


def continent():
    market = sample().new_list("2018-01-02", "ABCDEF", "sp-united-states-largemidcap")
    return market.new_list("2018-01-02", "G", "sp-canada-largemidcap")
