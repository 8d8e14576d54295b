"""The S&P/B3 indices: Low Volatility, Non-State Owned, SmallCap Select and Brazil ESG."""

import math
from dataclasses import replace
from datetime import date
from statistics import fmean, median

from tests.engine.second import screens
from tests.engine.second.book import Event, Index, values
from tests.engine.second.days import DAY, YEARS, calendar, friday, month_end, months_before, weekdays
from tests.engine.second.esg import msa_removals
from tests.engine.second.weights import CannotHoldError, buffered, capped, capped_with_groups, grouped, scaled

MILLION = 1e6
WIDER, CAPPED, EXCEPTIONAL = date(2015, 9, 18), date(2015, 12, 18), date(2019, 1, 18)


class B3(Index):
    parent, currency, launch = "sp-brazil-bmi", "BRL", date(2015, 4, 30)
    reweightings, priced_on_wednesday = (), False

    @property
    def calendar(self):
        return calendar("BVMF")

    def effective(self, year, month):
        return self.calendar.third_friday(year, month)

    def events(self):
        for day, company in screens.designated_on(self.facts, "exceptional_status"):
            day = self.calendar.on_or_after(day)
            if self.heeds_status(day):
                yield Event("removal", day, day, day, lambda *_, company=company: {company}, self.parent)
        if self.launch < EXCEPTIONAL:
            yield Event("removal", EXCEPTIONAL, EXCEPTIONAL, EXCEPTIONAL, self.already_under_status, self.parent)
        for year in YEARS:
            for month in (*self.reconstitutions, *self.reweightings):
                price = reference = self.calendar.month_end(year, month - 1)
                if self.priced_on_wednesday:
                    price = self.calendar.on_or_before(friday(year, month, 2) - 2 * DAY)
                full = month in self.reconstitutions
                kind, choose = ("reconstitution", self.reconstitute) if full else ("reweighting", self.reweight)
                yield Event(kind, reference, price, self.effective(year, month), choose, self.parent)

    def already_under_status(self, event, held):
        return {self.facts.company[line] for line in held if self.under_status(line, EXCEPTIONAL, EXCEPTIONAL)}

    def heeds_status(self, day):
        return max(day, self.launch) >= EXCEPTIONAL

    def under_status(self, line, first, last):
        """On any day after the first and up to the last, or on the first."""
        company = self.facts.company[line]
        later = (
            row for row in self.facts.designations.of(company, "exceptional_status") if first < row["date"] <= last
        )
        return self.facts.designation(company, "exceptional_status", first) == "true" or any(
            row["value"] == "true" for row in later
        )

    def listed(self, event):
        facts = self.facts
        lines = facts.members(self.parent, event.reference)
        return [line for line in lines if facts.prices[line][event.reference] and not self.ends(line, event)]

    def tradable(self, line, event, held):
        facts, day = self.facts, event.reference
        if self.heeds_status(event.effective) and self.under_status(line, months_before(day, 12), day):
            return False
        week = self.calendar.between(self.calendar.before(day, 4), day)
        return line in held or any(facts.volumes[line].get(each, 0) != 0 for each in week)

    def without_late_status(self, lines, event):
        heeds = self.heeds_status(event.effective)
        return [line for line in lines if not (heeds and self.under_status(line, event.reference, event.effective))]

    def staying(self, event, held):
        listed = [line for line in self.listed(event) if self.tradable(line, event, held)]
        return self.without_late_status([line for line in held if line in listed and self.stays(held[line])], event)

    def stays(self, holding):
        return self.keeps_spin_offs or not holding.ex_date

    def mdvt(self, line, months, day):
        return median(self.facts.traded_in_months(line, "BRL", months, day))

    def fmc(self, line, day):
        return self.facts.fmc(line, "BRL", day)


class LowVolatility(B3):
    id, reconstitutions, priced_on_wednesday = "b3-low-volatility", (3, 6, 9, 12), True

    def spin_off_joins(self, ex_date):
        return ex_date > date(2015, 9, 30)

    def liquid(self, line, event, current):
        facts, day = self.facts, event.reference
        if event.effective < WIDER:
            return fmean(facts.traded_in_months(line, "BRL", 3, day)) >= 2 * MILLION
        for back in range(12):
            end = month_end(day.year, day.month - back)
            sessions = self.calendar.between(end.replace(day=1), end)
            traded = median(facts.value_traded(line, "BRL", sessions[0], end) or [0])
            if traded * len(sessions) / self.fmc(line, sessions[-1]) < (0.015 if current else 0.02):
                return False
        return self.mdvt(line, 6, day) >= (4 if current else 5) * MILLION

    def volatility(self, line, day):
        own = self.facts.returns[line]
        returns = [own[each] for each in weekdays(months_before(day, 12) + DAY, day) if each in own]
        mean = fmean(returns)
        return math.sqrt(sum((each - mean) ** 2 for each in returns) / (len(returns) - 1))

    def reconstitute(self, event, held):
        facts, day = self.facts, event.reference
        current, calm = set(map(facts.company.get, held)), {}
        for company, lines in grouped(self.listed(event), facts.company.get).items():
            marked = [each for each in facts.lines_of(company, day) if facts.securities.on(day, each)["designated"]]
            line = marked[0] if marked else lines[0]
            if len(lines) > 1 and not marked:
                line = max(lines, key=lambda each: self.mdvt(each, 12, day))
            if line not in lines:
                continue
            seasoned = facts.first_close[line] <= months_before(day, 12)
            if seasoned and self.tradable(line, event, held) and self.liquid(line, event, company in current):
                calm[line] = 1 / self.volatility(line, day)
        ranked, count = sorted(calm, key=calm.get, reverse=True), len(calm)
        share, automatic, buffer = (25, 20, 30) if event.effective >= WIDER else (20, 16, 24)
        target = max(share, math.ceil(count * share / 100))
        current = {line for line in ranked if facts.company[line] in current}
        chosen = buffered(ranked, current, target, count * automatic // 100, count * buffer // 100)
        sizes = {line: calm[line] for line in self.without_late_status(chosen, event)}
        return capped(sizes, 0.1 if event.effective >= CAPPED else 1)


class NonStateOwned(B3):
    id, reconstitutions, reweightings, launch = "b3-non-state-owned", (9,), (3,), date(2017, 6, 1)
    priced_on_wednesday = keeps_spin_offs = True

    def eligible(self, line, event, current):
        facts, day = self.facts, event.reference
        if facts.designation(facts.company[line], "state_owned", self.calendar.month_end(day.year, 7)) == "true":
            return False
        sessions = self.calendar.between(months_before(day, 3) + DAY, day)
        return (
            facts.first_close[line] <= months_before(day, 3)
            and sum(facts.volumes[line].get(each, 0) != 0 for each in sessions) >= 0.95 * len(sessions)
            and self.mdvt(line, 3, day) >= (7 if current else 10) * MILLION
            and self.fmc(line, day) >= (700 if current else 1000) * MILLION
            and facts.counts[line][day][1] >= 0.05
        )

    def reconstitute(self, event, held):
        company = self.facts.company
        current = set(map(company.get, held))
        lines = [line for line in self.listed(event) if self.tradable(line, event, held)]
        lines = [line for line in lines if self.eligible(line, event, company[line] in current)]
        return self.weigh(self.without_late_status(lines, event), event)

    def reweight(self, event, held):
        return self.weigh(self.staying(event, held), event)

    def weigh(self, lines, event):
        companies = grouped(lines, self.facts.company.get).values()
        sizes = {line: self.fmc(line, event.reference) for line in lines}
        return capped_with_groups(sizes, 1, [(own, 0.1) for own in companies])

    def carry_over(self, event, old, new):
        """A spin-off that the reweighting leaves out keeps its weight."""
        children = {line: held for line, held in old.items() if held.ex_date and line not in new}
        if event.kind == "reweighting" and children:
            rest = {line: held for line, held in old.items() if line not in children}
            before, after = (sum(values(self, book, event.effective).values()) for book in (rest, new))
            new |= {line: replace(held, shares=held.shares * after / before) for line, held in children.items()}


class SmallCapSelect(B3):
    id, parent, reconstitutions, launch = "b3-smallcap-select", "sp-brazil-smallcap", (6, 12), date(2020, 1, 20)
    follows_float = follows_deletions = True
    base_value = 100

    def reconstitute(self, event, held):
        facts, day, lines = self.facts, event.reference, self.listed(event)
        current = set(map(facts.company.get, held))
        by_size = sorted(lines, key=lambda line: self.fmc(line, day))
        by_liquidity = sorted(by_size, key=lambda line: self.mdvt(line, 6, day))
        chosen = []
        for line in lines:
            stays = facts.company[line] in current
            cut = len(lines) * (16 if stays else 20) // 100
            years = [facts.fundamentals.on(day, line).get(name, 0) for name in ("eps", "eps_prior")]
            earns = max(years) >= 0 if stays else min(years) > 0
            if earns and line not in by_size[:cut] + by_liquidity[:cut] and self.tradable(line, event, held):
                chosen.append(line)
        return scaled({line: self.fmc(line, day) for line in self.without_late_status(chosen, event)})


class BrazilEsg(B3):
    id, reconstitutions, reweightings = "b3-brazil-esg", (4,), (1, 7, 10)
    launch, base_value = date(2020, 8, 31), 100

    def effective(self, year, month):
        return self.calendar.month_end(year, month)

    def events(self):
        return [*super().events(), *msa_removals(self.facts, self.calendar, self.parent)]

    def barred(self, line, event):
        return screens.barred(
            self.facts, self.facts.company[line], event.effective, lambda year: self.effective(year, 4)
        )

    def conducts_itself(self, company, event, current):
        facts, day = self.facts, event.reference
        rows = screens.activities(facts, company, day, backward=True)
        if not rows or screens.involved(rows, screens.WITH_COAL, event.effective >= screens.STAKES_FROM):
            return False
        record = facts.gss.on(day, company)
        if not record and day < screens.LIVE_DATA_FROM:
            record = next(iter(facts.gss.of(company)), {})
        return record.get("status") in (("compliant", "watchlist") if current else ("compliant",))

    def reconstitute(self, event, held):
        facts = self.facts
        current, lines = set(map(facts.company.get, held)), self.listed(event)
        companies = set(map(facts.company.get, lines))
        self.scores = {each: facts.scores.on(event.reference, each, "S&P DJI").get("score") for each in companies}
        companies = {
            each for each in companies if self.scores[each] and self.conducts_itself(each, event, each in current)
        }
        lines = [line for line in lines if facts.company[line] in companies and self.tradable(line, event, held)]
        return self.weigh(self.without_late_status(lines, event), event)

    def reweight(self, event, held):
        return self.weigh(self.staying(event, held), event)

    def weigh(self, lines, event):
        day, sizes = event.reference, {}
        liquidity = {line: self.mdvt(line, 6, day) for line in lines if not self.barred(line, event)}
        liquidity = scaled({line: value for line, value in liquidity.items() if value})
        companies = grouped(liquidity, self.facts.company.get)
        for company, own in companies.items():
            sizes |= scaled({line: self.fmc(line, day) for line in own}, self.scores[company])
        for halves in range(8, 200):
            caps = {line: min(0.1, share * halves / 2) for line, share in liquidity.items()}
            try:
                return capped_with_groups(sizes, caps, [(own, 0.1) for own in companies.values()])
            except CannotHoldError:
                continue
        raise CannotHoldError
