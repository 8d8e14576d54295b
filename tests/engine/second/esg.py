"""The S&P ESG Index Series: United States, Canada, their composite, and S&P 500 Growth."""

from datetime import date

from tests.engine.second import screens
from tests.engine.second.book import Event, Holding, Index
from tests.engine.second.days import DAY, YEARS, calendar, weekdays
from tests.engine.second.facts import adjust
from tests.engine.second.screens import ANY, NEVER
from tests.engine.second.weights import capped, grouped, scaled

COAL, REVISION, NEW_PROVIDER = date(2020, 9, 18), date(2022, 4, 29), date(2024, 4, 30)
REVISED = screens.WITH_COAL | {
    "controversial_weapons_other": (ANY, 25),
    "small_arms_civilian": (ANY, 25),
    "small_arms_military": (ANY, 25),
    "small_arms_key_components": (ANY, 25),
    "small_arms_retail": (5, NEVER),
    "military_weapons": (10, NEVER),
    "military_related": (10, NEVER),
    "oil_sands": (5, NEVER),
    "tobacco_related": (5, NEVER),
    "tobacco_retail": (5, NEVER),
}


def coming_list(facts, event, days, held):
    """The lines at the open after the effective date, with their factors.

    A line that succeeds a constituent and has no close by the reference date is judged as the old one.
    """
    opening = days.after(event.effective)
    lines = {
        line: factor
        for line, factor in facts.members(event.parent, opening).items()
        if not facts.delisted(line, opening)
    }
    for day in reversed(weekdays(event.reference + DAY, opening)):
        for old, new in facts.swaps.get((event.parent, day), {}).items():
            if new in lines and old in held and not facts.prices[new][event.reference]:
                lines[old] = lines.pop(new)
    return lines


def msa_removals(facts, days, parent):
    for day, company in screens.designated_on(facts, "msa_removed"):
        day = days.on_or_after(day)
        yield Event("removal", day, day, day, lambda *_, company=company: {company}, parent)


def take_three_quarters(ranked, sizes, whole, current):
    above = {company: sum(sizes[each] for each in ranked[:rank]) / whole for rank, company in enumerate(ranked)}
    taken = [company for company in ranked if above[company] < 0.65]
    for candidates in ([each for each in ranked if each in current and above[each] < 0.85], ranked):
        for company in [each for each in candidates if each not in taken]:
            covered = sum(sizes[each] for each in taken) / whole
            if abs(covered + sizes[company] / whole - 0.75) > abs(covered - 0.75):
                break
            taken.append(company)
    return taken


class UnitedStates(Index):
    id, parent, exchanges = "united-states-esg", "sp-united-states-largemidcap", ("XNYS",)
    launch, base_value, backward = date(2019, 5, 6), 100, False
    follows_float = follows_deletions = True

    @property
    def calendar(self):
        return calendar(*self.exchanges)

    def yearly(self, year):
        return self.calendar.month_end(year, 4)

    def version(self, effective):
        return max(effective, self.launch)

    def event(self, kind, effective, choose):
        reference = self.calendar.month_end(effective.year, effective.month - 1)
        return Event(kind, reference, reference, effective, choose, self.parent)

    def events(self):
        yield from msa_removals(self.facts, self.calendar, self.parent)
        if self.launch < COAL:
            yield self.event("special", COAL, self.reconstitute)
        for year in YEARS:
            yield self.event("reconstitution", self.yearly(year), self.reconstitute)
            for month in (1, 7, 10):
                if self.version(day := self.calendar.month_end(year, month)) > REVISION:
                    yield self.quarterly(day)
            for month in (3, 6, 9, 12):
                if (day := self.calendar.third_friday(year, month)) > NEW_PROVIDER:
                    yield self.event("removal", day, self.review)

    def quarterly(self, day):
        return self.event("removal", day, self.review)

    def involved(self, company, day, effective):
        """None if it is not covered."""
        rows = screens.activities(self.facts, company, day, self.backward)
        version = self.version(effective)
        limits = (
            REVISED if version >= REVISION else screens.WITH_COAL if version >= COAL else screens.WEAPONS_AND_TOBACCO
        )
        return rows and screens.involved(rows, limits, effective >= screens.STAKES_FROM)

    def breaks_global_compact(self, company, day, effective):
        """None if it is not covered."""
        row = self.facts.gss.on(day, company)
        if self.version(effective) >= REVISION:
            return row.get("status") and row["status"] == "non_compliant"
        return row.get("gc_percentile") and row["gc_percentile"] <= 5

    def review(self, event, held):
        effective = event.effective
        tests = [self.involved] if effective.month in (1, 7, 10) else []
        if effective < NEW_PROVIDER or not tests:
            tests.append(self.breaks_global_compact)
        reconstituted = self.calendar.month_end(effective.year - (effective.month < 4), 3)
        return {
            company
            for company in {self.facts.company[line] for line, each in held.items() if not each.ex_date}
            for test in tests
            if test(company, event.reference, effective) and test(company, reconstituted, effective) is not None
        }

    def select(self, event, held):
        """The lines chosen, with their FMC on the reference date."""
        facts, day, effective = self.facts, event.reference, event.effective
        provider = "S&P Global" if effective >= NEW_PROVIDER else "S&P DJI"
        lines = coming_list(facts, event, self.calendar, held)
        lines = {line: factor for line, factor in lines.items() if facts.prices[line][day]}
        fmc = {line: facts.fmc(line, self.currency, day) * factor for line, factor in lines.items()}
        sizes = {company: sum(map(fmc.get, own)) for company, own in grouped(lines, facts.company.get).items()}
        peers = [line for name in ("sp-global-largemidcap", "sp-global-1200") for line in facts.members(name, day)]
        group = {facts.company[line]: facts.securities.on(day, line)["gics"][:4] for line in [*peers, *lines]}
        score = {company: facts.scores.on(day, company, provider).get("score") for company in group}

        def eligible(company):
            for test in (self.involved, self.breaks_global_compact):
                found = test(company, day, effective)
                if found or (found is None and effective >= self.launch):
                    return False
            if score[company] is None or screens.barred(facts, company, effective, self.yearly):
                return False
            others = {company, *map(facts.company.get, peers)}
            scores = [score[each] for each in others if group[each] == group[company] and score[each] is not None]
            return sum(each <= score[company] for each in scores) > len(scores) / 4

        taken, current = [], set(map(facts.company.get, held))
        for companies in grouped(sizes, group.get).values():
            ranked = sorted(filter(eligible, companies), key=lambda each: (-score[each], -sizes[each], each))
            taken += take_three_quarters(ranked, sizes, sum(map(sizes.get, companies)), current)
        return {line: fmc[line] for line in lines if facts.company[line] in taken}

    def reconstitute(self, event, held):
        return scaled(self.select(event, held))

    def basket(self, event, weights):
        facts, day = self.facts, event.price
        return {line: Holding(event.parent, facts.float_shares(line, day), facts.prices[line][day]) for line in weights}


class Canada(UnitedStates):
    id, parent, exchanges = "canada-esg", "sp-canada-largemidcap", ("XTSE",)


class NorthAmerica(UnitedStates):
    """Each component's events act on its own lines, on its own days."""

    id, exchanges = "north-america-esg", ("XNYS", "XTSE")

    def events(self):
        return [*UnitedStates(self.facts).events(), *Canada(self.facts).events()]


def stepped_caps(sizes):
    weights = scaled(sizes)
    if max(weights.values()) > 0.10:
        weights = capped(weights, 0.09)
    while sum(weight for weight in weights.values() if weight > 0.048) > 0.5:
        total = 0
        for company in sorted(sizes, key=sizes.get, reverse=True):
            total += weights[company] if weights[company] > 0.048 else 0
            if total > 0.5:
                break
        small = {each: weight for each, weight in weights.items() if weight < 0.045}
        weights |= capped(small, 0.045, sum(small.values()) + weights[company] - 0.045) | {company: 0.045}
    return weights


class Growth(UnitedStates):
    id, parent, launch, backward = "sp500-growth-esg", "sp500-growth", date(2022, 8, 29), True

    def event(self, kind, effective, choose):
        event = super().event(kind, effective, choose)
        event.price = self.calendar.before(effective, 7)
        return event

    def quarterly(self, day):
        return self.event("reweighting", day, self.reweight)

    def reconstitute(self, event, held):
        return self.weigh(event, self.select(event, held))

    def reweight(self, event, held):
        facts, gone = self.facts, self.review(event, held)
        staying = [line for line, each in event.held.items() if not each.ex_date and facts.company[line] not in gone]
        barred = {line for line in staying if screens.barred(facts, facts.company[line], event.effective, self.yearly)}
        return self.weigh(event, [line for line in staying if line not in barred])

    def weigh(self, event, lines):
        """On the price date's closes, adjusted up to the effective date, and that day's shares."""
        facts, opening, fmc = self.facts, self.calendar.after(event.effective), {}
        members = facts.members(self.parent, opening)
        for line in lines:
            line = facts.successor(self.parent, line, event.reference, opening)
            if line not in members:
                continue
            factor = members[line]
            _, iwf = facts.counts[line][event.effective if facts.prices[line][event.effective] else opening]
            # A new listing with no close yet has the market value of the old one.
            while not facts.prices[line][event.price]:
                line = next(old for _, own in facts.swaps_in[self.parent] for old, new in own.items() if new == line)
            price = facts.prices[line][event.price]
            for action in facts.actions_between(line, event.price, event.effective):
                price, _ = adjust(price, action)
                if action["type"] == "spin_off":
                    price -= action["ratio"] * (facts.prices[action["new_security_id"]][event.price] or 0)
            fmc[line] = price * facts.counts[line][event.effective][0] * iwf * factor
        sizes = {company: sum(map(fmc.get, own)) for company, own in grouped(fmc, facts.company.get).items()}
        weights = stepped_caps(sizes)
        self.awf = {company: weights[company] / share for company, share in scaled(sizes).items()}
        return {line: share * self.awf[facts.company[line]] for line, share in scaled(fmc).items()}

    def basket(self, event, weights):
        basket = super().basket(event, weights)
        for line, held in basket.items():
            held.awf = self.awf[self.facts.company[line]]
        return basket
