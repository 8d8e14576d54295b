"""A seeded random market with every kind of event, as plain rows of the datasets."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from random import Random

from tests.engine.second import research
from tests.engine.second.days import DATA_FROM, DAY, LAST, calendar, weekdays

VENUES = {
    "US": ("XNYS", "USD", 1),
    "CA": ("XTSE", "CAD", 1.2),
    "GB": ("XLON", "GBP", 0.7),
    "BR": ("BVMF", "BRL", 3),
    "CL": ("XSGO", "CLP", 700),
    "MX": ("XMEX", "MXN", 17),
}
"""By country: the exchange, its currency, and what a dollar buys at first."""

RATES = {
    "change_listing": 0.05,
    "delist": 0.05,
    "split": 0.15,
    "pay_special": 0.15,
    "offer_rights": 0.25,
    "pay_dividend": 1.5,
    "change_shares": 1,
    "plan_spin_off": 0.08,
    "change_membership": 0.08,
    "change_domicile": 0.08,
    "change_industry": 0.02,
    "halt": 0.3,
    "remove_for_controversy": 0.04,
    "change_global_compact": 0.12,
    "change_trading_status": 0.02,
}
"""Events for each company and year, in the order in which they happen on one day."""


@dataclass(frozen=True)
class Plan:
    """`companies` has (count, listing countries, GICS codes). `lists` gives each parent's test of a line."""

    companies: tuple
    lists: dict
    domiciles: tuple
    size_usd: float
    size_spread: float = 1.0
    moves_abroad: bool = False
    factored: tuple = ()


@dataclass(eq=False)
class Company:
    id: str
    gics: str
    domicile: str
    peers: tuple
    lot: float
    marks_its_listing: bool
    lines: list = field(default_factory=list)


@dataclass(eq=False)
class Line:
    id: str
    company: Company
    country: str
    type: str
    size: float
    price: float
    iwf: float
    volatility: float
    turnover: float
    factor: float
    resumes: date
    shares: float = 0
    listed: bool = False
    designated: bool = False
    traded: bool = False
    underlying: str | None = None


class World:
    """`rows` has the datasets, and `log` each event as (day, kind, security id)."""

    def __init__(self, plan, seed):
        self.plan, self.random, self.day = plan, Random(seed), DATA_FROM
        self.rows, self.log, self.agenda = defaultdict(list), [], defaultdict(list)
        self.companies, self.lines, self.recent, self.count = [], [], None, 0
        self.described, self.counted, self.lists, self.written = {}, {}, {}, set()
        self.per_usd = {currency: rate for _, currency, rate in VENUES.values()} | {"EUR": 0.9}
        research.set_withholding(self, VENUES)
        for count, *peers in plan.companies:
            for _ in range(count):
                self.found(tuple(peers), listed=self.random.random() < 0.93)
        for self.day in weekdays(DATA_FROM, LAST + 10 * DAY):
            self.happen()
            self.record()
            self.trade()

    def happen(self):
        draw = self.random.random
        for name, rate in RATES.items():
            if draw() < rate * len(self.companies) / 260:
                # Faults lie where events meet, so they often strike the line that had the last one.
                line = self.recent if draw() < 0.3 and self.recent in self.lines else self.random.choice(self.lines)
                if line.traded:
                    getattr(self, name)(line)
                    self.recent = line
        for task, *arguments in self.agenda[self.day]:
            task(*arguments)

    def later(self, least, most, *task):
        days = self.random.randint(least, most)
        self.agenda[calendar().on_or_after(self.day + days * DAY) if days else self.day].append(task)

    def add(self, dataset, **row):
        """Of two rows that a day brings for one subject, the first stands."""
        key = dataset, self.day, row.get("company_id"), *map(row.get, ("name", "provider", "category", "security_id"))
        if key not in self.written:
            self.written.add(key)
            self.rows[dataset].append({"date": self.day, **row})

    def act(self, line, kind, type, **terms):
        self.rows["corporate_actions"].append({"ex_date": self.day, "security_id": line.id, "type": type, **terms})
        self.note(kind, line)

    def note(self, kind, *lines):
        self.log += [(self.day, kind, line.id) for line in lines]

    def new_company(self, peers, gics, domicile):
        self.count += 1
        company = Company(f"C{self.count:03}", gics, domicile, peers, self.random.random(), self.random.random() < 0.6)
        self.companies.append(company)
        covered = self.day == DATA_FROM and self.random.random() < 0.9
        self.later(0, 0 if covered else 500, research.cover, self, company)
        return company

    def new_line(self, company, country, size_usd, type="common", **more):
        self.count += 1
        pick, per_usd = self.random, self.per_usd[VENUES[country][1]]
        line = Line(
            *(f"S{self.count:03}", company, country, type, size_usd * per_usd, pick.uniform(10, 90) * per_usd),
            iwf=round(pick.uniform(0.3, 1), 2),
            volatility=pick.uniform(0.008, 0.025),
            turnover=0.004 * pick.lognormvariate(0, 0.6),
            factor=pick.choice([1, 1, 0.7, 0.35]),
            resumes=self.day,
            **more,
        )
        line.shares = round(line.size / line.price)
        company.lines.append(line)
        self.lines.append(line)
        self.described[line] = self.counted[line] = True
        return line

    def found(self, peers, listed=False):
        pick = self.random
        country, size = pick.choice(peers[0]), self.plan.size_usd * pick.lognormvariate(0, self.plan.size_spread)
        company = self.new_company(peers, pick.choice(peers[1]), country)
        first = self.new_line(company, country, size, listed=listed, designated=company.marks_its_listing)
        if pick.random() < 0.2:
            self.new_line(company, country, size * pick.uniform(0.3, 1.2), "preferred", listed=listed)
        if country != "US" and pick.random() < (0.15 if country in ("CA", "GB") else 0.5):
            self.new_line(company, "US", size * pick.uniform(0.3, 1.2), "adr", underlying=first.id)
        if not listed:
            self.later(20, 400, self.join_parent, company)

    def join_parent(self, company):
        for line in company.lines:
            if line.traded and not line.listed and line.type != "adr":
                line.listed = True
                self.note("parent addition", line)

    def retire(self, line):
        self.lines.remove(line)
        line.company.lines.remove(line)
        if not line.company.lines:
            self.companies.remove(line.company)

    def change_listing(self, line):
        if not line.listed or any(each.underlying == line.id for each in line.company.lines):
            return
        abroad = self.plan.moves_abroad and self.random.random() < 0.4
        country = self.random.choice(("US", "CA", "GB")) if abroad else line.country
        new = self.new_line(line.company, country, line.price * line.shares / self.per_usd[VENUES[line.country][1]])
        new.iwf, new.turnover = line.iwf, line.turnover
        self.later(*self.random.choice([(0, 0), (5, 60)]), self.swap, line, new)

    def swap(self, old, new):
        if old in self.lines and new in self.lines and old.listed and not new.listed and not self.acted(old):
            new.listed, new.designated, old.listed = True, old.designated, False
            self.described[new] = True
            self.act(old, "change of listing", "delisting")
            self.retire(old)

    def acted(self, line):
        return any(
            row["security_id"] == line.id for row in self.rows["corporate_actions"][-9:] if row["ex_date"] == self.day
        )

    def delist(self, line):
        company = line.company
        share = self.random.choice([None, None, 0, 1.25])
        for each in [each for each in company.lines if each is line or each.underlying == line.id]:
            if share is None:
                self.act(each, "delisting", "delisting")
            else:
                self.act(each, "delisting at a price", "delisting", price=share * each.price)
            self.retire(each)
        if not company.lines:
            self.found(company.peers)

    def split(self, line):
        ratio = self.random.choice([2, 3, 1.5, 0.5, 0.2])
        self.act(line, "split", "split", ratio=ratio)
        line.price, line.shares = line.price / ratio, line.shares * ratio

    def pay_special(self, line):
        amount = line.price * self.random.uniform(0.02, 0.12)
        self.act(line, "special dividend", "special_dividend", amount=amount)
        line.price -= amount

    def offer_rights(self, line):
        ratio, share = self.random.choice([0.1, 0.25, 0.5]), self.random.choice([0.6, 0.8, 1.2])
        kind = "rights in the money" if share < 1 else "rights out of the money"
        self.act(line, kind, "rights", ratio=ratio, price=share * line.price)
        if share < 1:
            line.price, line.shares = line.price * (1 + ratio * share) / (1 + ratio), line.shares * (1 + ratio)

    def pay_dividend(self, line):
        amount = line.price * self.random.uniform(0.002, 0.02)
        self.act(line, "dividend", "dividend", amount=amount)
        line.price -= amount

    def change_shares(self, line):
        if line.type == "adr":
            return
        self.counted[line] = True
        if self.random.random() < 0.5:
            line.shares = round(line.shares * self.random.uniform(0.88, 1.15))
            self.note("change of shares", line)
        else:
            line.iwf = round(min(1, max(0.2, line.iwf + self.random.uniform(-0.15, 0.15))), 2)
            line.factor = self.random.choice([line.factor, line.factor, 1, 0.5])
            self.note("change of IWF", line)

    def plan_spin_off(self, parent):
        """The child trades from before the ex-date, from that day, or only some days later."""
        if parent.type == "adr":
            return
        company = self.new_company(parent.company.peers, parent.company.gics, parent.company.domicile)
        size = parent.price * parent.shares / self.per_usd[VENUES[parent.country][1]] * self.random.uniform(0.1, 0.3)
        child = self.new_line(company, parent.country, size, designated=company.marks_its_listing)
        timing = self.random.choice(["early", "prompt", "prompt", "late"])
        if timing == "late":
            child.resumes = self.day + self.random.randint(1, 12) * DAY
        self.later(*((7, 20) if timing == "early" else (0, 0)), self.spin_off, parent, child)

    def spin_off(self, parent, child):
        if parent in self.lines and child in self.lines and not child.listed:
            ratio = parent.price * self.random.uniform(0.1, 0.3) / child.price
            self.act(parent, "spin-off", "spin_off", ratio=ratio, new_security_id=child.id)
            parent.price -= ratio * child.price
            child.listed = self.random.random() < 0.5

    def change_membership(self, line):
        if line.listed:
            line.listed = False
            self.note("parent deletion", line)
            self.later(10, 500, self.join_parent, line.company)

    def change_domicile(self, line):
        company = line.company
        company.domicile = self.random.choice([each for each in self.plan.domiciles if each != company.domicile])
        self.described |= dict.fromkeys(company.lines)
        self.note("change of domicile", *company.lines)

    def change_industry(self, line):
        line.company.gics = self.random.choice(self.random.choice(self.plan.companies)[2])
        self.described |= dict.fromkeys(line.company.lines)

    def halt(self, line):
        line.resumes = self.day + self.random.choice([1, 3, 10, 25, 70]) * DAY
        self.note("halt", line)

    def remove_for_controversy(self, line):
        self.add("designations", company_id=line.company.id, name="msa_removed", value="true")
        self.note("MSA removal", *line.company.lines)

    def change_global_compact(self, line):
        research.judge_conduct(self, line.company, self.random.choice(["watchlist", "non_compliant", None]))
        self.later(40, 400, research.judge_conduct, self, line.company, "compliant")
        self.note("change of Global Compact status", *line.company.lines)

    def change_trading_status(self, line):
        self.set_trading_status(line.company, "true")
        self.later(10, 300, self.set_trading_status, line.company, "false")
        self.note("exceptional status", *line.company.lines)

    def set_trading_status(self, company, value):
        self.add("designations", company_id=company.id, name="exceptional_status", value=value)

    def record(self):
        for line in self.described:
            exchange, currency, _ = VENUES[line.country]
            company = line.company
            self.add(
                "securities",
                **{"security_id": line.id, "company_id": company.id, "name": line.id, "ticker": line.id},
                **{"currency": currency, "exchange": exchange, "listing_country": line.country, "type": line.type},
                **{"domicile": company.domicile, "gics": company.gics, "designated": line.designated or None},
                **{"underlying_id": line.underlying, "receipt_ratio": 1 if line.underlying else None},
            )
        for line in self.counted:
            if line.type != "adr":
                self.add("shares", security_id=line.id, shares=line.shares, iwf=line.iwf)
        self.described, self.counted = {}, {}
        listed = [line for line in self.lines if line.listed]
        for name, admits in self.plan.lists.items():
            members = {line.id: line.factor if name in self.plan.factored else 1 for line in listed if admits(line)}
            if members != self.lists.get(name):
                self.lists[name] = members
                self.rows["memberships"] += [
                    {"date": self.day, "universe": name, "security_id": each, "factor": factor}
                    for each, factor in members.items()
                ]

    def trade(self):
        day, pick = self.day, self.random
        for currency in self.per_usd:
            if currency != "USD" and (day.month, day.day) not in ((1, 1), (12, 25)):
                self.per_usd[currency] *= math.exp(pick.gauss(0, 0.004))
                self.rows["fx"].append({"date": day, "currency": currency, "per_usd": self.per_usd[currency]})
        trading = {country for country, (exchange, _, _) in VENUES.items() if day in calendar(exchange)}
        for line in self.lines:
            if line.country in trading and day >= line.resumes:
                # Sizes drift back, so that ten years leave the caps possible to meet.
                drift = 0.001 * math.log(line.size / line.price / line.shares)
                line.price *= math.exp(drift + pick.gauss(0, line.volatility))
                line.traded, activity = True, pick.random()
                volume = None if activity < 0.003 else round(line.shares * line.turnover * (0.5 + activity))
                self.rows["prices"].append((day, line.id, line.price, 0 if activity > 0.995 else volume))
