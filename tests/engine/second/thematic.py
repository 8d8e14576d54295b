"""The S&P Thematic Indices: Timber with its regional index, and Global Natural Resources with its parts."""

from datetime import date
from statistics import fmean, median
from typing import NamedTuple

from tests.engine.second.book import Event, Holding, Index, values
from tests.engine.second.days import YEARS, calendar
from tests.engine.second.weights import buffered, capped, capped_with_groups, grouped, scaled

MILLION = 1e6
DEVELOPED, NORTH_AMERICA = ("US", "CA", "GB"), ("US", "CA", "MX")


class Thematic(Index):
    parent, keeps_spin_offs, exchanges = "sp-global-bmi", True, ()
    listings, reweightings, priced_before = DEVELOPED, (), 7

    def __init__(self, facts, *sources):
        super().__init__(facts)
        self.sources = sources

    @property
    def calendar(self):
        return calendar(*self.exchanges)

    def events(self):
        days = self.calendar
        for year in YEARS:
            for month in (*self.reconstitutions, *self.reweightings):
                reference, effective = days.month_end(year, month - 1), days.month_end(year, month)
                full = month in self.reconstitutions
                kind, choose = ("reconstitution", self.reconstitute) if full else ("reweighting", self.reweight)
                yield Event(kind, reference, days.before(effective, self.priced_before), effective, choose, self.parent)

    def listed(self, event):
        """By company."""
        facts, day = self.facts, event.reference
        lines = [
            line for line in facts.members(self.parent, day) if facts.prices[line][day] and not self.ends(line, event)
        ]
        return grouped(lines, facts.company.get)

    def represent(self, company, lines, event):
        """The line that the index would hold, and those whose FMC it counts."""
        facts, day = self.facts, event.reference

        def country(line):
            return facts.first_row[line]["listing_country"]

        others = [line for line in facts.lines_of(company, day) if line not in lines and country(line) in DEVELOPED]
        pool = lines + [line for line in others if not self.ends(line, event)]
        marked = [line for line in pool if facts.securities.on(day, line)["designated"]]
        admitted = [line for line in pool if country(line) in self.listings]
        if len(admitted) < 2:
            line = next(iter(admitted), None)
        elif not marked:
            line = max(admitted, key=lambda each: median(facts.traded_in_months(each, "USD", 12, day)))
        else:
            line = marked[0] if marked[0] in admitted else max(admitted, key=lambda each: self.advt(each, day))
        return line, self.counted(line, lines, day)

    def counted(self, line, listed, day):
        """A line has its company's FMC if it is on no list, or stands for shares outside the developed markets."""
        if line not in listed:
            return listed
        abroad = [each for each in listed if self.described(each, "listing_country", day) not in DEVELOPED]
        return listed if abroad and line not in abroad and not self.described(line, "designated", day) else [line]

    def candidates(self, event):
        found = (self.represent(company, lines, event) for company, lines in self.listed(event).items())
        return {line: counted for line, counted in found if line and self.in_theme(line, event)}

    def advt(self, line, day):
        return fmean(self.facts.traded_in_months(line, "USD", 3, day))

    def fmc(self, lines, day):
        return sum(self.facts.fmc(line, "USD", day) for line in lines)

    def total_cap(self, line, day):
        facts = self.facts
        lines = facts.lines_of(facts.company[line], day)
        return sum(
            facts.prices[each][day] * facts.counts[each][day][0] * facts.fx(each, "USD", day)
            for each in lines
            if facts.first_row[each]["type"] != "adr"
        )

    def described(self, line, column, day):
        return self.facts.securities.on(day, line)[column]

    def current(self, lines, held):
        companies = set(map(self.facts.company.get, held))
        return {line for line in lines if self.facts.company[line] in companies}


class Timber(Thematic):
    id, reconstitutions, listings = "global-timber", (3, 9), (*DEVELOPED, "BR")

    def exposure(self, line, day):
        return float(self.facts.designation(self.facts.company[line], "timber_exposure", day) or 0)

    def in_theme(self, line, event):
        day = event.reference
        return (
            self.described(line, "gics", day) in ("30202010", "15105010", "25201030", "15103020", "15105020")
            and self.facts.designation(self.facts.company[line], "palm_oil", day) != "true"
            and self.exposure(line, day) > 0
        )

    def ranked(self, candidates, day, ease=1):
        lines = [
            line
            for line, counted in candidates.items()
            if self.total_cap(line, day) >= 250 * MILLION * ease
            and self.fmc(counted, day) >= 200 * MILLION * ease
            and self.advt(line, day) >= MILLION * ease
        ]
        return sorted(lines, key=lambda line: (-self.exposure(line, day), -self.fmc(candidates[line], day)))

    def reconstitute(self, event, held):
        candidates = self.candidates(event)
        ranked = self.ranked(candidates, event.reference)
        return self.weigh(buffered(ranked, self.current(ranked, held), 25, 20, 30), candidates, event, 0.08)

    def weigh(self, lines, candidates, event, cap):
        scores = {line: self.exposure(line, event.reference) for line in lines}
        sizes = {line: self.fmc(candidates[line], event.price) * score for line, score in scores.items()}
        return capped(sizes, {line: cap * score for line, score in scores.items()})


class Candidate(NamedTuple):
    line: str
    shares: float
    score: float
    may_join: bool
    event: Event


class RegionalTimber(Timber):
    # A Mexican company is held through its receipt.
    id, exchanges = "us-canada-mexico-timber", ("XNYS", "XTSE")

    def at_home(self, line, day):
        return self.described(line, "domicile", day) in NORTH_AMERICA

    def global_lines(self, effective):
        targets = self.sources[0].targets
        return targets[max(day for day in targets if day < self.calendar.after(effective))]

    def reconstitute(self, event, held):
        candidates, day = self.candidates(event), event.reference
        wider = self.global_lines(event.effective)
        lines = [line for line in wider if self.at_home(line, day)]
        for line in self.ranked(candidates, day) + self.ranked(candidates, day, ease=0.5):
            if len(lines) < 5 and line not in lines and self.at_home(line, day):
                lines.append(line)
        self.coming = {}
        for line in {*wider, *lines}:
            per_share = self.facts.prices[line][event.price] * self.facts.fx(line, "USD", event.price)
            shares = self.fmc(candidates[line], event.price) / per_share
            self.coming[line] = Candidate(line, shares, self.exposure(line, day), line in wider, event)
        return self.weigh(lines, candidates, event, 0.2 if len(lines) >= 10 else 0.4)

    def carry_over(self, event, old, new):
        self.standing = self.coming

    def at_open(self, book, before, day, pending=None):
        """A constituent that moves abroad leaves, and one of the global index that moves in joins."""
        facts, candidates = self.facts, (self.coming if pending else self.standing).values()
        since = pending.reference if pending and day == pending.price else before
        for line in list(book):
            if not self.at_home(line, day) and facts.securities.on(since, line).get("domicile", "US") in NORTH_AMERICA:
                del book[line]
        now = {facts.successor(self.parent, each.line, each.event.reference, day): each for each in candidates}
        joiners = {}
        for line, each in now.items():
            old = facts.successor(self.parent, each.line, each.event.reference, since)
            moves_in = self.at_home(line, day) and not self.at_home(old, since)
            if each.may_join and moves_in and line not in book and not facts.delisted(line, day):
                joiners[line] = each
        for line, each in joiners.items():
            worth, weighed = values(self, book, before), [held for held in book if held in now]
            sizes = {own: self.size(now[own], own, before, worth[own] / book[own].shares) for own in weighed}
            price = facts.opening(line, before, day)
            size = self.size(each, line, day, price * facts.fx(line, "USD", before))
            value = size * sum(map(worth.get, weighed)) / sum(sizes.values())
            cap = (0.2 if len(book) + 1 >= 10 else 0.4) * each.score
            value = min(value, sum(worth.values()) * cap / (1 - cap))
            book[line] = Holding(self.parent, value / price / facts.fx(line, "USD", before), price)

    def size(self, candidate, line, day, dollars):
        """FMC x score at a price. A line that stands for its company's keeps the ratio of the price date."""
        facts, priced = self.facts, candidate.event.price
        if line != candidate.line:
            return facts.float_shares(line, day) * dollars * candidate.score
        shares = candidate.shares * facts.float_shares(line, day) / facts.float_shares(line, priced)
        return shares * dollars * candidate.score


class Resources(Thematic):
    reconstitutions, reweightings = (8,), (2, 5, 11)

    def in_theme(self, line, event):
        code = self.described(line, "gics", event.reference)
        return code in self.codes and (code != "10101020" or event.effective >= date(2015, 9, 1))

    def reconstitute(self, event, held):
        candidates, day = self.candidates(event), event.reference
        lines = [line for line, counted in candidates.items() if self.fmc(counted, day) >= 1000 * MILLION]
        lines = [line for line in lines if self.advt(line, day) >= 5 * MILLION]
        ranked = sorted(lines, key=lambda line: -self.total_cap(line, day))
        chosen = buffered(ranked, self.current(ranked, held), 30, 20, 40)
        return self.limit({line: self.fmc(candidates[line], event.price) for line in chosen}, 1, day)

    def reweight(self, event, held):
        facts, listed, sizes = self.facts, self.listed(event), {}
        for line, each in held.items():
            counted = self.counted(line, listed.get(facts.company[line], []), event.reference)
            if counted and not each.ex_date and not self.ends(line, event) and self.in_theme(line, event):
                sizes[line] = self.fmc(counted, event.price)
        return self.limit(sizes, 1, event.reference)

    def limit(self, sizes, cap, day):
        homes = {line: self.described(line, "domicile", day) for line in sizes}
        american = [line for line, home in homes.items() if home == "US"]
        emerging = [line for line, home in homes.items() if home not in DEVELOPED]
        return capped_with_groups(sizes, cap, [(american, 0.4), (emerging, 0.15)])


class Agriculture(Resources):
    id, codes = "global-natural-resources-agriculture", ("30202010", "15101030", "15105010", "15103020", "15105020")


class Energy(Resources):
    id = "global-natural-resources-energy"
    codes = ("10102010", "10101010", "10102020", "10102030", "10101020", "10102050")


class Metals(Resources):
    id = "global-natural-resources-metals"
    codes = ("15104010", "15104020", "15104050", "15104025", "15104030", "15104040", "15104045")


class NaturalResources(Resources):
    id = "global-natural-resources"

    def reconstitute(self, event, held):
        weights = {}
        for part in self.sources:
            weights |= scaled(self.limit(part.targets[event.effective], 3 * 0.05, event.reference), 1 / 3)
        return weights

    reweight = reconstitute


class EqualResources(Resources):
    id, priced_before = "global-natural-resources-equal-weight", 5

    def reconstitute(self, event, held):
        return scaled(dict.fromkeys(self.sources[0].targets[event.effective], 1))

    reweight = reconstitute
