"""Holdings through corporate actions and changes of the parent, and the levels that they give."""

from dataclasses import dataclass, field, replace
from datetime import date

from tests.engine.second.days import DAY, LAST, weekdays
from tests.engine.second.facts import adjust


@dataclass
class Holding:
    """`parent` is the list that it came from. A spin-off has its `ex_date`, and is `unpriced` until it trades."""

    parent: str
    shares: float
    price: float
    awf: float = 1
    ex_date: date | None = None
    unpriced: bool = False


@dataclass(eq=False)
class Event:
    """`choose(event, held)` gives target weights, or for a removal the companies that leave.

    It is given the holdings of the reference date. The attribute `held` has those of the effective date.
    """

    kind: str
    reference: date
    price: date
    effective: date
    choose: object
    parent: str
    held: dict = field(default_factory=dict)


class Index:
    """What the methodologies vary between rebalances, with the commonest answers."""

    currency, base_date, base_value = "USD", None, 1000
    follows_float = follows_deletions = keeps_spin_offs = False

    def __init__(self, facts):
        self.facts, self.targets = facts, {}

    def ends(self, line, event):
        """Delisted by the open after the event, with no other line to follow it."""
        facts, opening = self.facts, self.calendar.after(event.effective)
        swaps = (facts.swaps.get((event.parent, day), {}) for day in weekdays(event.reference + DAY, opening))
        return facts.delisted(line, opening) and not any(line in each for each in swaps)

    def spin_off_joins(self, ex_date):
        return True

    def at_open(self, book, before, day, pending=None):
        """Any changes of the index's own."""

    def carry_over(self, event, old, new):
        """Any holdings that outlast a rebalance."""

    def basket(self, event, weights):
        """Index shares that give the target weights at the price date's closes."""
        facts, day, basket = self.facts, event.price, {}
        for line, weight in weights.items():
            price = facts.prices[line][day]
            basket[line] = Holding(event.parent, weight / price / facts.fx(line, self.currency, day), price)
        return basket


@dataclass
class Run:
    """By day: PR, TR and NTR from 1, and the weights at the close. `events` leaves out removals of nobody."""

    levels: dict = field(default_factory=dict)
    weights: dict = field(default_factory=dict)
    events: list = field(default_factory=list)


def values(index, book, day):
    return {line: held.shares * held.price * index.facts.fx(line, index.currency, day) for line, held in book.items()}


def change_listings(index, book, before, days):
    facts = index.facts
    for day in days:
        for old, held in list(book.items()):
            new = facts.swaps.get((held.parent, day), {}).get(old)
            if new and new not in book:
                worth = held.price * facts.fx(old, facts.currency[new], before)
                price = facts.prices[new][before] or worth * facts.counts[old][before][0] / facts.counts[new][day][0]
                book[new] = replace(book.pop(old), shares=held.shares * worth / price, price=price)


def leaves(index, line, held, day, pending):
    facts = index.facts
    if facts.delisted(line, day):
        return True
    if held.ex_date:
        return not held.unpriced and not index.keeps_spin_offs
    return index.follows_deletions and not pending and line not in facts.members(held.parent, day)


def open_day(index, book, before, day, pending=None):
    """Takes the book from one close to the next open."""
    facts = index.facts
    change_listings(index, book, before, weekdays(before + DAY, day))
    for line, held in list(book.items()):
        if leaves(index, line, held, day, pending):
            del book[line]
    staying = set(book)
    index.at_open(book, before, day, pending)
    for line, held in book.items():
        # A joiner comes at a price that is adjusted already.
        for action in facts.actions_between(line, before, day) if line in staying else ():
            price, multiple = adjust(held.price, action)
            if action["type"] == "rights" and not index.follows_float:
                multiple = held.price / price
            held.price, held.shares = price, held.shares * multiple
        if index.follows_float and not held.ex_date:
            factor = facts.members(held.parent, day).get(line, 1)
            held.shares = facts.float_shares(line, day) * factor * held.awf
    for line, held in list(book.items()):
        for action in facts.actions_between(line, before, day):
            if action["type"] == "spin_off" and not (pending and action["new_security_id"] in book):
                spin_off(index, book, held, action, before, day)


def dividends(index, book, before, day):
    """Gross and net of withholding tax, in the index's currency."""
    facts, gross, net = index.facts, 0, 0
    for line, held in book.items():
        for action in facts.actions_between(line, before, day):
            if action["type"] == "dividend":
                paid = action["amount"] * held.shares * facts.fx(line, index.currency, day)
                home = facts.securities.on(action["ex_date"], line)["domicile"]
                tax = facts.withholding.on(action["ex_date"], home)["rate_pct"] / 100
                gross, net = gross + paid, net + paid * (1 - tax)
    return gross, net


def spin_off(index, book, held, action, before, day):
    child, prices = action["new_security_id"], index.facts.prices[action["new_security_id"]]
    if not index.spin_off_joins(action["ex_date"]) and (known := prices[before] or prices[day]):
        price = held.price - action["ratio"] * known
        held.price, held.shares = price, held.shares * held.price / price
    else:
        book[child] = Holding(held.parent, held.shares * action["ratio"], 0, ex_date=action["ex_date"], unpriced=True)


def close_day(index, book, day):
    facts, following = index.facts, index.calendar.after(day)
    for line, held in book.items():
        if day in facts.closes[line]:
            held.unpriced = False
        if not held.unpriced:
            held.price = facts.prices[line][day] or held.price
        if facts.delisted(line, following):
            held.price = facts.delistings[line].get("price", held.price)


def take_effect(index, event, book, books):
    """The book after the event. `books` has the holdings at each earlier close."""
    own = {line: held for line, held in books.get(event.reference, {}).items() if held.parent == event.parent}
    if event.kind == "removal":
        gone = event.choose(event, own)
        return {
            line: held
            for line, held in book.items()
            if held.parent != event.parent or index.facts.company[line] not in gone
        }
    event.held = book
    weights = index.targets[event.effective] = event.choose(event, own)
    pending, before = index.basket(event, weights), event.price
    change_listings(index, pending, before, weekdays(event.reference + DAY, before))
    index.at_open(pending, before, before, event)
    for day in index.calendar.between(event.price + DAY, event.effective):
        open_day(index, pending, before, day, event)
        close_day(index, pending, day)
        before = day
    index.carry_over(event, book, pending)
    return {line: held for line, held in book.items() if held.parent != event.parent} | pending


def calculate(index, first):
    """From the first reconstitution on or after `first`."""
    run, book, books = Run(), {}, {}
    events = sorted(index.events(), key=lambda event: (event.effective, event.kind == "removal"))
    start = next(each.effective for each in events if each.kind == "reconstitution" and each.effective >= first)
    pr = tr = ntr = 1
    before = None
    for day in index.calendar.between(start, LAST):
        if before:
            open_day(index, book, before, day)
            opening = sum(values(index, book, before).values())
            close_day(index, book, day)
            closing = values(index, book, day)
            total, (gross, net) = sum(closing.values()), dividends(index, book, before, day)
            pr, tr, ntr = pr * total / opening, tr * (total + gross) / opening, ntr * (total + net) / opening
            run.weights[day] = {line: value / total for line, value in closing.items()}
            books[day] = {line: replace(held) for line, held in book.items()}
        run.levels[day], before = (pr, tr, ntr), day
        for event in events:
            if event.effective == day:
                count, book = len(book), take_effect(index, event, book, books)
                if event.kind != "removal" or len(book) < count:
                    run.events.append(event)
    return run


def levels_in(index, run, currency):
    """With the base value on the base date, or else on the first day."""
    rates = index.facts.per_usd
    converted = {
        day: [level * rates[day][currency] / rates[day][index.currency] for level in own]
        for day, own in run.levels.items()
    }
    base = converted.get(index.base_date) or converted[min(converted)]
    return {day: [index.base_value * a / b for a, b in zip(own, base, strict=True)] for day, own in converted.items()}
