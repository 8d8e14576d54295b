"""S&P IPSA ESG Tilted."""

from datetime import date
from statistics import NormalDist, fmean, stdev

from tests.engine.second import screens
from tests.engine.second.book import Event, Index
from tests.engine.second.days import YEARS, calendar
from tests.engine.second.esg import coming_list, msa_removals
from tests.engine.second.weights import capped_with_groups, grouped, scaled


class Tilted(Index):
    id, parent, currency, base_date, base_value = "ipsa-esg-tilted", "sp-ipsa", "CLP", date(2017, 6, 16), 100
    follows_deletions = True

    @property
    def calendar(self):
        return calendar("XSGO")

    def yearly(self, year):
        return self.calendar.third_friday(year, 6)

    def events(self):
        yield from msa_removals(self.facts, self.calendar, self.parent)
        for year in YEARS:
            reference = self.calendar.month_end(year, 5)
            yield Event("reconstitution", reference, reference, self.yearly(year), self.reconstitute, self.parent)

    def eligible(self, company, event):
        rows = screens.activities(self.facts, company, event.reference)
        if not rows or screens.involved(rows, screens.WITH_COAL):
            return False
        status = self.facts.gss.on(event.reference, company).get("status")
        return status in ("compliant", "watchlist") and not screens.barred(
            self.facts, company, event.effective, self.yearly
        )

    def reconstitute(self, event, held):
        facts, day, company = self.facts, event.reference, self.facts.company
        fmc = {line: facts.fmc(line, self.currency, day) for line in coming_list(facts, event, self.calendar, held)}
        gics = {company[line]: (facts.securities.on(day, line) or facts.first_row[line])["gics"] for line in fmc}
        scores = {each: facts.scores.on(day, each, "S&P DJI").get("score") for each in gics}
        z = {each: NormalDist().inv_cdf(min(99.5, max(0.5, score)) / 100) for each, score in scores.items() if score}
        mean, deviation = fmean(z.values()), stdev(z.values())
        z = {each: (value - mean) / deviation for each, value in z.items()}
        industry_groups = grouped(gics, lambda each: gics[each][:4])
        thin = {code[:2] for code, own in industry_groups.items() if sum(each in z for each in own) < 2}
        group = {each: code[:2] if code[:2] in thin else code[:4] for each, code in gics.items()}
        weights = {}
        for lines in grouped(fmc, lambda line: group[company[line]]).values():
            lowest = min((z[company[line]] for line in lines if company[line] in z), default=0)
            tilted = {}
            for line in lines:
                if fmc[line] and self.eligible(company[line], event):
                    score = z.get(company[line], lowest)
                    tilted[line] = fmc[line] * (1 + score if score > 0 else 1 / (1 - score))
            weights |= scaled(tilted, sum(map(fmc.get, lines)))
        owners = grouped(weights, lambda line: facts.designation(company[line], "business_group", day))
        return capped_with_groups(weights, 0.15, [(lines, 0.25) for owner, lines in owners.items() if owner])
