"""One small instance with a real object for every route, each in a state in which its steps can be taken."""

from datetime import date

import pandas as pd
from django.core.management import call_command
from django.db import connection

from indexapp.accounts import services as accounts
from indexapp.accounts.models import Role, User
from indexapp.accounts.services.lockout import count_failure
from indexapp.calendars import services as closures
from indexapp.closes import limit_changes
from indexapp.closes.gate import Limits
from indexapp.closes.models import Correction, CurrencyChange
from indexapp.controversies import rulings
from indexapp.controversies.cases import record_case
from indexapp.core.jobs import Job, run_job
from indexapp.core.models import AuditEvent
from indexapp.desk.calendar import _feed_key
from indexapp.distribution import announcements
from indexapp.distribution.models import Announcement, Email, PublishedFile
from indexapp.distribution.proformas import publish
from indexapp.indices import backtests, reviews
from indexapp.indices.models import LiveIndex
from indexapp.marketdata import previews
from indexapp.marketdata.models import Import
from indexapp.quality.models import Finding
from indexapp.quality.survey_job import SURVEY_JOB, mark_checked
from indexapp.rebalances.services import deciding, exceptions, preparing
from indexapp.replay import services as replay
from indexapp.volatility.models import VixCorrection, VixValue
from indexapp.whatifs.services.deciding import propose_index
from indexapp.whatifs.services.previewing import request_preview
from indexapp.whatifs.services.starting import new_index
from methodologies import catalogue_definition
from tests.closes.market import MAY_2, MAY_6, MAY_7, daily_sample, prices
from tests.committee import Committee
from tests.conftest import PASSWORD
from tests.engine.b3.exchange import Exchange, stocks
from tests.engine.exposure import firms
from tests.engine.volatility import chains
from tests.whatifs import steps

INDEX, VIX, OTHER_INDEX = "sp500-esg", "b3-ibovespa-vix", "b3-low-volatility"
# Every reason, comment and piece of evidence says this, so that a leak can be searched for.
PRIVATE = "Said in committee"
JUNE_20 = date(2025, 6, 20)


def person(name, role, **options):
    added = accounts.add_person(None, name, [role], must_change_password=False, **options)[0]
    added.set_password(PASSWORD)
    added.save()
    return added


def build():
    """Returns the objects by name. Those who walk, named after their roles, did not prepare or sign them."""
    call_command("first_data", "--empty")
    desk = Committee(person("preparer", "analyst"), person("signer", "approver"), _run_jobs)
    world = {
        "index": INDEX,
        "other_index": OTHER_INDEX,
        "new_index": "canada-esg",
        "vix_index": VIX,
        "dataset": "prices",
        "rule": "selection",
        "kind": "proportional",
        "step": "weights",
    }
    for chapter in (_people, _history, _research, _volatility, _other_indices, _regional, _open_work, _data, _draft):
        world |= chapter(desk)
        _run_jobs()
    # The audit log is chained by a trigger that waits for the commit.
    connection.check_constraints()
    return world


def _run_jobs(leaving=SURVEY_JOB):
    while job := Job.objects.filter(status=Job.Status.QUEUED).exclude(kind=leaving).order_by("pk").first():
        run_job(job.pk)


def _people(desk):
    customer = person("customer", "client", indices=[INDEX], organisation="Another Fund", email="ops@fund.example")
    accounts.issue_token(None, customer, label="Loader")
    for _ in range(5):
        count_failure(customer.username, "127.0.0.1")
    for role in Role.values:
        person(role, role, indices=[INDEX, VIX] if role == Role.CLIENT else [])
    return {
        "person": customer,
        "feed_key": _feed_key(customer),
        "organisation": customer.organisation,
        "token": customer.tokens.get(),
        "event": AuditEvent.objects.filter(subject_type="accounts.user").earliest("pk"),
    }


def _history(desk):
    job = desk.load(daily_sample())
    attempt = desk.draft()
    earlier = attempt.run
    exceptions.save(desk.analyst, desk.settled(exceptions.preview(desk.analyst, attempt, "keep_in", "F", PRIVATE)))
    exceptions.comment(desk.approver, desk.settled(attempt), PRIVATE)
    attempt = deciding.submit(desk.analyst, attempt)
    attempt = deciding.approve(desk.approver, attempt, attempt.run.result_hash, comment=PRIVATE)
    published = desk.settled(publish(desk.approver, attempt))
    return {
        "job": job,
        "published": published,
        "earlier_run": earlier,
        "run": published.run,
        "replay": replay.request_replay(desk.analyst, published.run),
        "pack": replay.request_pack(desk.analyst, published.run),
        "comparison": replay.request_comparison(desk.analyst, earlier, published.run),
        "file": PublishedFile.objects.filter(index_id=INDEX).earliest("pk"),
    }


def _research(desk):
    backtest = desk.settled(backtests.request_backtest(desk.analyst, INDEX, last=MAY_6))
    backtests.holdings_job(backtest, MAY_2, "close")
    methodology = reviews.review_dates()[0].methodology
    reviews.record_review(desk.approver, methodology, MAY_6, PRIVATE)
    return {
        "backtest": backtest,
        "methodology": methodology,
        "whatif": steps.ready(desk),
        "built_index": (built := new_index(desk.analyst, "House Select", "blank", INDEX, MAY_2)),
        "index_preview": request_preview(desk.analyst, built.definition),
        "stale_whatif": steps.stale(desk),
        "proposal": propose_index(desk.analyst, steps.ready(desk), "narrow", "Narrow ESG", "A narrower index."),
    }


def _volatility(desk):
    desk.add(**{name: frame.to_csv(index=False) for name, frame in chains.frames(chains.snapshot()).items()})
    corrected = pd.DataFrame([(chains.TIME, chains.NEAR, 90, "put", 2, 3)], columns=chains.QUOTE_COLUMNS)
    desk.add(option_quotes=corrected.to_csv(index=False))
    correction = VixCorrection.objects.get(status="open")
    return {"vix_value": VixValue.objects.earliest("pk"), "vix_correction": correction, "vix_case": correction.case}


def _other_indices(desk):
    """One has a ranking, limits and a constituent to remove. The other fails until its candidate is classified."""
    market = Exchange(OTHER_INDEX, str(JUNE_20), *stocks(100, swing=lambda n: 0.002 + n / 10_000), until="2025-06-25")
    desk.load(market.add("fx", date="2025-06-20", currency="BRL", per_usd=5.0))
    foreign = desk.published(JUNE_20, OTHER_INDEX)
    desk.add(designations="date,company_id,name,value\n2025-06-24,S02,exceptional_status,true\n")
    desk.add(
        **{name: rows.to_csv(index=False) for name, rows in firms.frames(firms.row("W", 3, gics="55104010")).items()}
    )
    return {
        "foreign": foreign,
        "foreign_file": PublishedFile.objects.filter(index_id=OTHER_INDEX).earliest("pk"),
        "failed": desk.draft(date(2025, 10, 17), "global-water"),
    }


def _regional(desk):
    """An index that went live before its region's currency had rates."""
    index = "europe350-esg"
    listed = "".join(f"2018-01-02,{catalogue_definition(index).parent},{each}\n" for each in "BCG")
    desk.add(memberships=f"date,universe,security_id\n{listed}")
    desk.published(date(2025, 4, 30), index)
    rates = pd.DataFrame({"date": pd.bdate_range("2025-04-30", "2025-10-31"), "currency": "EUR", "per_usd": 0.9})
    desk.add(fx=rates.to_csv(index=False))
    terms = {"currency": "EUR", "based_on": JUNE_20, "reason": PRIVATE, "by": desk.analyst}
    return {"regional_index": index, "currency_change": CurrencyChange.objects.create(index_id=OTHER_INDEX, **terms)}


def _special(desk, day):
    return desk.settled(preparing.prepare_special(desk.analyst, INDEX, MAY_6, date(2025, 5, day), PRIVATE))


def _open_work(desk):
    desk.add(prices=prices(MAY_2, A=11))
    desk.add(prices=prices(MAY_7, A=4))
    submitted, approved = (deciding.submit(desk.analyst, _special(desk, day)) for day in (9, 12))
    ruled, removed = (record_case(desk.analyst, company, "fraud", PRIVATE) for company in "GD")
    (removal,) = rulings.propose(desk.analyst, removed, [INDEX], "remove", date(2025, 5, 14), PRIVATE, 1)
    announcements.approve(desk.approver, announcements.write(desk.analyst, [INDEX], "A holiday", "No files on Monday."))
    customer = User.objects.get(username="customer")
    # There is no mail server here to refuse a message.
    Email.objects.create(announcement=Announcement.objects.latest("pk"), person=customer, state=Email.State.FAILED)
    return {
        "submitted": submitted,
        "approved": deciding.approve(desk.approver, approved, approved.run.result_hash),
        "case": record_case(desk.analyst, "C", "fraud", PRIVATE),
        "ruled_case": ruled,
        "removal_case": removed,
        "removal": desk.settled(removal).rebalance,
        "ruling": rulings.propose(desk.analyst, ruled, [INDEX], "keep", MAY_7, PRIVATE)[0],
        "correction": Correction.objects.get(index_id=INDEX, status="open"),
        "correction_case": Correction.objects.get(index_id=INDEX, status="open").case,
        "held_day": MAY_7,
        "published_day": MAY_2,
        "limit_change": limit_changes.propose(desk.analyst, OTHER_INDEX, Limits(note_bp=50), PRIVATE),
        "closure": closures.propose(desk.analyst, "XNYS", [MAY_2], PRIVATE),
        "held": LiveIndex.objects.get(index_id=INDEX),
        # Only its writer may withdraw it.
        "announcement": announcements.write(User.objects.get(username="analyst"), [INDEX], PRIVATE, PRIVATE),
    }


def _data(desk):
    def upload(text, options=None):
        return desk.settled(previews.upload(desk.analyst, [("carbon.csv", text.encode())], options))

    mapped = upload("date,company_id,tonnes\n2025-01-02,A,12.5\n", {"*": {"column.tonnes": "carbon_to_revenue"}})
    previews.confirm(desk.analyst, mapped)
    _run_jobs(leaving="")
    imported = Import.objects.latest("pk")
    checked, finding = Finding.objects.order_by("pk")[:2]
    mark_checked(desk.analyst, checked, PRIVATE)
    return {
        "import": imported,
        "original": imported.files.get().upload,
        "upload": upload("date,company_id,carbon_to_revenue\n2025-01-02,B,7\n"),
        "bad_upload": upload("date,company_id,carbon_to_revenue\n2025-01-02,B,much\n"),
        "finding": finding,
        "checked_finding": checked,
    }


def _draft(desk):
    """It comes last, as new data would spoil the exception that waits to be saved."""

    def tried(security):
        return desk.settled(exceptions.preview(desk.analyst, desk.settled(draft), "keep_out", security, PRIVATE))

    draft = _special(desk, 8)
    return {"saved_exception": exceptions.save(desk.analyst, tried("D")), "exception": tried("C"), "draft": draft}
