"""A fictional committee's first weeks, through the application's own services. It leaves no table empty."""

from datetime import date

import pandas as pd
from django.apps import apps
from django.core.management import call_command
from django.db import transaction
from django.test import Client

from indexapp.accounts import services as accounts
from indexapp.accounts.services.lockout import count_failure
from indexapp.classification.services import classify
from indexapp.closes import corrections, daily
from indexapp.closes.models import Correction
from indexapp.controversies import rulings
from indexapp.controversies.cases import record_case
from indexapp.core.jobs import Job, run_job
from indexapp.distribution import announcements
from indexapp.distribution.proformas import publish
from indexapp.indices import backtests, reviews
from indexapp.indices.models import LiveIndex
from indexapp.marketdata import previews
from indexapp.marketdata.models import Import
from indexapp.marketdata.services import withdraw
from indexapp.quality.models import Finding
from indexapp.quality.survey_job import mark_checked
from indexapp.rebalances.services import deciding, exceptions, preparing
from indexapp.replay import services as replay
from indexapp.volatility import corrections as vix_corrections
from indexapp.volatility.models import VixCorrection
from indexapp.whatifs.services.deciding import propose_index
from tests.closes.market import MAY_2, MAY_6, MAY_7, daily_sample, prices
from tests.committee import Committee
from tests.engine.exposure import firms
from tests.engine.volatility import chains
from tests.whatifs import steps

PASSWORD = "a stored instance's password"
INDEX, VIX, REASON = "sp500-esg", "b3-ibovespa-vix", "The committee has checked it"
OTHER_DATASETS = {
    "benchmark_levels": "date,universe,return_type,currency,level\n2025-04-30,sp500,pr,USD,100\n",
    "carbon": "date,company_id,carbon_to_revenue\n2025-01-02,A,12.5\n",
    "company_measures": "date,company_id,name,value\n2025-01-02,A,employees,1200\n",
    "countries": "date,country,market,region\n2018-01-02,US,developed,north_america\n",
    "fundamentals": "date,security_id,eps\n2025-01-02,A,0.5\n",
    "fx": "date,currency,per_usd\n2025-04-30,EUR,0.9\n",
}


def tell():
    """Returns a client's token, and the address of every record that has a page."""
    call_command("first_data", "--empty")
    desk = Committee(_person("analyst"), _person("approver"), _run_jobs)
    _person("auditor"), _person("admin")
    client = _person("client", indices=[INDEX, VIX], organisation="Example Fund", email="ops@fund.example")
    with transaction.atomic():
        count_failure("nobody", "127.0.0.1")
    desk.load(daily_sample())
    first = _first_rebalance(desk)
    token = accounts.issue_token(None, client, label="Loader")
    Client(SERVER_NAME="localhost").get(
        f"/api/v1/rebalances/{first.pk}/proforma.csv", headers={"Authorization": f"Bearer {token}"}
    )
    for chapter in (_research, _live_index, _volatility, _classification, _housekeeping):
        chapter(desk)
        _run_jobs()
    with_pages = [model for model in apps.get_models() if hasattr(model, "get_absolute_url")]
    samples = [each for model in with_pages for each in model.objects.order_by("pk")[:5]]
    return token, list(dict.fromkeys(each.get_absolute_url() for each in samples))


def _person(role, **options):
    person = accounts.add_person(None, role, [role], must_change_password=False, **options)[0]
    person.set_password(PASSWORD)
    person.save()
    return person


def _run_jobs():
    while job := Job.objects.filter(status=Job.Status.QUEUED).order_by("pk").first():
        run_job(job.pk)
        job.refresh_from_db()
        assert not job.error or "Water" in job.title, (job.title, job.error, job.log)


def _published(desk, rebalance):
    rebalance = deciding.submit(desk.analyst, desk.settled(rebalance))
    rebalance = deciding.approve(desk.approver, rebalance, rebalance.run.result_hash, comment=REASON)
    return desk.settled(publish(desk.approver, rebalance))


def _first_rebalance(desk):
    rebalance = desk.draft()
    before = rebalance.run
    exceptions.save(desk.analyst, desk.settled(exceptions.preview(desk.analyst, rebalance, "keep_in", "F", REASON)))
    exceptions.comment(desk.approver, desk.settled(rebalance), "The plant closed in April.")
    rebalance = _published(desk, rebalance)
    replay.request_replay(desk.analyst, rebalance.run)
    replay.request_pack(desk.analyst, rebalance.run)
    replay.request_comparison(desk.analyst, before, rebalance.run)
    return rebalance


def _research(desk):
    backtest = desk.settled(backtests.request_backtest(desk.analyst, INDEX, last=MAY_6))
    backtests.holdings_job(backtest, MAY_2, "close")
    steps.approved(desk, propose_index(desk.analyst, steps.ready(desk), "narrow", "Narrow ESG", "A narrower index."))
    desk.published(date(2025, 4, 30), "narrow")
    reviews.record_review(desk.approver, reviews.review_dates()[0].methodology, MAY_6, "No change is needed.")


def _live_index(desk):
    desk.add(prices=prices(MAY_2, A=11))
    for correction in Correction.objects.filter(status="open"):
        desk.settled(corrections.decide(desk.approver, correction, REASON, restate=True))
    _published(desk, preparing.prepare_special(desk.analyst, INDEX, MAY_6, date(2025, 5, 8), REASON))
    desk.add(corporate_actions="ex_date,security_id,type,ratio\n2025-05-08,B,split,4\n")
    desk.add(prices=prices(MAY_7, A=4))
    daily.release(desk.approver, INDEX, MAY_7, LiveIndex.objects.get(index_id=INDEX).stop_reason, REASON)
    case = record_case(desk.analyst, "C", "fraud", "Falsified safety reports")
    (ruling,) = rulings.propose(desk.analyst, case, [INDEX], "remove", date(2025, 5, 9), REASON)
    rulings.approve(desk.approver, case, {ruling.pk: desk.settled(ruling).rebalance.run.result_hash})
    case = record_case(desk.analyst, "G", "fraud", "An unproven report")
    (ruling,) = rulings.propose(desk.analyst, case, [INDEX], "keep", MAY_7, REASON)
    rulings.approve(desk.approver, case, {ruling.pk: ""})


def _volatility(desk):
    desk.add(**{name: frame.to_csv(index=False) for name, frame in chains.frames(chains.snapshot()).items()})
    corrected = pd.DataFrame([(chains.TIME, chains.NEAR, 90, "put", 2, 3)], columns=chains.QUOTE_COLUMNS)
    desk.add(option_quotes=corrected.to_csv(index=False))
    vix_corrections.decide(desk.approver, VixCorrection.objects.get(status="open"), REASON, restate=True)


def _classification(desk):
    """The draft fails, as nobody has classified its candidates. The data is then withdrawn."""
    utilities = firms.frames(firms.row("W", 3, gics="55104010"))
    job = desk.add(**{name: frame.to_csv(index=False) for name, frame in utilities.items()})
    desk.draft(date(2025, 10, 17), "global-water")
    classify(desk.analyst, "W01", {"water_exposure": "1"}, "The annual report")
    withdraw(desk.analyst, Import.objects.get(job=job), "It was a trial.")


def _housekeeping(desk):
    files = [(f"{name}.csv", text.encode()) for name, text in OTHER_DATASETS.items()]
    previews.confirm(desk.analyst, desk.settled(previews.upload(desk.analyst, files)))
    _run_jobs()
    mark_checked(desk.analyst, Finding.objects.earliest("pk"), REASON)
    announcements.approve(desk.approver, announcements.write(desk.analyst, [INDEX], "A holiday", "No files on Monday."))
