"""Questions to the random market's rows, each answered as of a day."""

from bisect import bisect_right
from collections import defaultdict
from datetime import date
from itertools import pairwise

from tests.engine.second.days import DATA_FROM, DAY, LAST, calendar, months_before, weekdays
from tests.engine.second.weights import grouped

WEEKDAYS = weekdays(DATA_FROM, LAST + 10 * DAY)


class Dated:
    """Rows by subject, each holding from its date until the next."""

    def __init__(self, rows, *key):
        self.rows, self.dates = defaultdict(list), defaultdict(list)
        for row in sorted(rows, key=lambda row: row["date"]):
            subject = tuple(row[column] for column in key)
            self.rows[subject].append(row)
            self.dates[subject].append(row["date"])

    def on(self, day, *subject):
        count = bisect_right(self.dates[subject], day)
        return self.rows[subject][count - 1] if count else {}

    def of(self, *subject):
        return self.rows[subject]


def adjust(price, action):
    """The previous close after an action, and what it multiplies the company's shares by."""
    ratio = action.get("ratio")
    if action["type"] == "split":
        return price / ratio, ratio
    if action["type"] == "special_dividend":
        return price - action["amount"], 1
    if action["type"] == "rights" and action["price"] < price:
        return (price + ratio * action["price"]) / (1 + ratio), 1 + ratio
    return price, 1


class Facts:
    def __init__(self, rows):
        self.securities = Dated(rows["securities"], "security_id")
        self.fundamentals = Dated(rows["fundamentals"], "security_id")
        self.scores = Dated(rows["esg_scores"], "company_id", "provider")
        self.involvement, self.gss = Dated(rows["involvement"], "company_id"), Dated(rows["gss"], "company_id")
        self.designations = Dated(rows["designations"], "company_id", "name")
        self.withholding = Dated(rows["withholding"], "country")
        self.first_row = {line: own[0] for (line,), own in self.securities.rows.items()}
        self.company = {line: row["company_id"] for line, row in self.first_row.items()}
        self.lines = grouped(self.company, self.company.get)
        self.currency = {line: row["currency"] for line, row in self.first_row.items()}
        self.closes, self.volumes = defaultdict(dict), defaultdict(dict)
        for day, line, close, volume in rows["prices"]:
            self.closes[line][day], self.volumes[line][day] = close, volume
        self.first_close = {line: min(closes) for line, closes in self.closes.items()}
        self.read_actions(rows["corporate_actions"])
        self.read_lists(rows["memberships"])
        self.read_rates(Dated(rows["fx"], "currency"))
        self.prices, self.counts, self.returns = {}, {}, {}
        shares = Dated(rows["shares"], "security_id")
        for line in self.first_row:
            self.follow(line, {row["date"]: row for row in shares.of(line)})

    def read_actions(self, rows):
        order = ["delisting", "split", "special_dividend", "rights", "dividend", "spin_off"]
        self.actions, self.delistings = defaultdict(lambda: defaultdict(list)), {}
        self.action_rows = defaultdict(list)
        for row in sorted(rows, key=lambda row: (row["ex_date"], order.index(row["type"]))):
            self.action_rows[row["security_id"]].append(row)
            self.actions[row["security_id"]][row["ex_date"]].append(row)
            if row["type"] == "delisting":
                self.delistings[row["security_id"]] = row

    def read_lists(self, rows):
        lists = defaultdict(dict)
        for row in rows:
            lists[row["universe"], row["date"]][row["security_id"]] = row["factor"]
        self.lists = Dated(({"name": name, "date": day, "lines": own} for (name, day), own in lists.items()), "name")
        self.swaps = defaultdict(dict)
        for (name,), own in self.lists.rows.items():
            for before, after in pairwise(own):
                for old in before["lines"].keys() - after["lines"].keys():
                    new = [
                        each
                        for each in after["lines"].keys() - before["lines"].keys()
                        if self.company[each] == self.company[old]
                    ]
                    if len(new) == 1:
                        self.swaps[name, after["date"]][old] = new[0]
        self.swaps_in = defaultdict(list)
        for (name, day), own in self.swaps.items():
            self.swaps_in[name].append((day, own))

    def read_rates(self, rates):
        self.per_usd = {day: {"USD": 1} for day in WEEKDAYS}
        for (currency,) in list(rates.rows):
            for day in WEEKDAYS:
                self.per_usd[day][currency] = rates.on(day, currency)["per_usd"]

    def follow(self, line, share_rows):
        """Its standing price, its shares and IWF, and its return, for each weekday."""
        prices, counts, returns = (each.setdefault(line, {}) for each in (self.prices, self.counts, self.returns))
        closes, actions = self.closes[line], self.actions[line]
        price, shares, iwf, children = None, 1, 1, {}  # A receipt has no row, so its count only follows its actions.
        for day in WEEKDAYS:
            for action in actions.get(day, ()):
                price, multiple = adjust(price, action)
                shares *= multiple
                if action["type"] == "spin_off":
                    children[action["new_security_id"]] = action["ratio"]
                elif action["type"] == "split":
                    children = {child: ratio / multiple for child, ratio in children.items()}
            if day in share_rows:
                shares, iwf = share_rows[day]["shares"], share_rows[day]["iwf"]
            if day in closes:
                if price and all(self.first_close.get(child, date.max) <= day for child in children):
                    spun_off = sum(ratio * self.last_close(child, day) for child, ratio in children.items())
                    returns[day] = (closes[day] + spun_off) / price - 1
                price, children = closes[day], {}
            prices[day], counts[day] = price, (shares, iwf)

    def last_close(self, line, day):
        return self.closes[line][max(each for each in self.closes[line] if each <= day)]

    def opening(self, line, before, day):
        """The close of one day, adjusted for the actions up to another."""
        price = self.prices[line][before]
        for action in self.actions_between(line, before, day):
            price, _ = adjust(price, action)
        return price

    def actions_between(self, line, after, until):
        return [action for action in self.action_rows[line] if after < action["ex_date"] <= until]

    def fx(self, line, currency, day):
        rates = self.per_usd[day]
        return rates[currency] / rates[self.currency[line]]

    def float_shares(self, line, day):
        shares, iwf = self.counts[line][day]
        return shares * iwf

    def fmc(self, line, currency, day):
        return (self.prices[line][day] or 0) * self.float_shares(line, day) * self.fx(line, currency, day)

    def members(self, name, day):
        """Each line's factor."""
        return self.lists.on(day, name)["lines"]

    def successor(self, parent, line, after, until):
        """The line that has taken its place in the parent by then, or itself."""
        for day, own in self.swaps_in[parent]:
            if after < day <= until:
                line = own.get(line, line)
        return line

    def delisted(self, line, day):
        return line in self.delistings and self.delistings[line]["ex_date"] <= day

    def lines_of(self, company, day):
        return [line for line in self.lines[company] if self.prices[line][day] and not self.delisted(line, day)]

    def designation(self, company, name, day):
        return self.designations.on(day, company, name).get("value")

    def value_traded(self, line, currency, first, last):
        """For each session of its exchange since its first close. A close with no volume is left out."""
        closes, volumes, values = self.closes[line], self.volumes[line], []
        for day in calendar(self.first_row[line]["exchange"]).between(max(first, self.first_close[line]), last):
            if day not in closes:
                values.append(0)
            elif volumes[day] is not None:
                values.append(closes[day] * volumes[day] * self.fx(line, currency, day))
        return values

    def traded_in_months(self, line, currency, months, day):
        return self.value_traded(line, currency, months_before(day, months) + DAY, day) or [0]
