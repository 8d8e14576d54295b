"""Seeded markets with every kind of event, and a slow calculation of their levels that shares no code."""

import random

from tests.engine.levels.desk import DAYS, Desk, basket

COUNT = 24
KINDS = ["split", "special_dividend", "rights", "spin_off", "dividend", "dividend", "delisting", "shares", "shares"]


def random_market(seed, *, still=False):
    """If `still`, prices move only as the events imply, and rates not at all."""
    dice = random.Random(seed)
    price = {name: dice.uniform(20, 90) for name in "ABCDEFGHIJ"}
    desk, listed, alive = Desk(COUNT, price), set(price), sorted(price)
    for name in "BDF":
        desk.security(name, currency="EUR")
    desk.fx("EUR", [0.9 if still else dice.uniform(0.8, 1) for _ in range(COUNT)])
    for day in range(1, COUNT):
        price = {name: close * (1 if still else dice.uniform(0.97, 1.03)) for name, close in price.items()}
        must_trade = set()
        for name in dice.sample(alive, 2):
            kind, close = dice.choice(KINDS), price[name]
            if kind == "shares":
                desk.shares(name, day, dice.randint(50, 300), dice.choice([1, 0.6]))
            elif kind == "dividend":
                desk.action(name, day, kind, amount=close / 50)
            elif kind == "split":
                desk.action(name, day, kind, ratio=(ratio := dice.choice([3, 0.1, 1.05])))
                price[name] /= ratio
            elif kind == "special_dividend":
                desk.action(name, day, kind, amount=close / 10)
                price[name] -= close / 10
            elif kind == "rights":
                desk.action(name, day, kind, ratio=0.25, price=(offer := close * dice.choice([0.6, 1.5])))
                price[name] = min(close, (close + 0.25 * offer) / 1.25)
            elif kind == "spin_off":
                child = f"{name}{day}"
                desk.security(child, currency="EUR" if name in "BDF" else "USD").close(child, day, close * 0.4)
                desk.action(name, day, kind, ratio=0.5, new_security_id=child)
                price[name] *= 0.8
                must_trade.add(name)
            elif name not in "AB":
                desk.action(name, day, kind, price=None if still else dice.choice([None, 0, close]))
                alive.remove(name)
        for name in price:
            trades = name in alive and (name in must_trade or name == "A" or dice.random() > 0.1)
            desk.close(name, day, price[name] if trades else None)
        if day % 9 == 0:
            listed.remove(dice.choice(sorted(listed - {"A", "B"})))
            desk.members(day, sorted(listed))
    baskets = []
    for day, kind, lag in ((0, "reconstitution", 0), (7, "review", 2), (12, "reconstitution", 4), (20, "special", 3)):
        ids = ["A", "B", *dice.sample("CDEFGHIJ", 5)]
        if day > 12:
            ids = [name for name in ids if name in listed]
        baskets.append(basket(day, ids, kind, price=day - lag, awf=[dice.uniform(0.5, 2) for _ in ids]))
    return desk, baskets


def naive_levels(desk, baskets, follows_float):
    """PR, TR and NTR in dollars, by chaining each day's return on the holdings at its open. It has no divisor."""
    rate = {row["date"]: row["per_usd"] for row in desk.rows["fx"]}
    in_euros = {row["security_id"] for row in desk.rows["securities"] if row["currency"] == "EUR"}
    price, floating, gone, children = {}, {}, set(), set()
    books, live, levels = {}, None, [[1000.0] * 3]

    def rows(dataset, day):
        return [row for row in desk.rows[dataset] if row.get("date", row.get("ex_date")) == day]

    def worth(amounts, day):
        return sum(n * amounts.get(s, 0) / (rate[day] if s in in_euros else 1) for s, (n, _) in books[live].items())

    for t, day in enumerate(desk.days):
        actions, dividends = rows("corporate_actions", day), {}
        gone |= children | {action["security_id"] for action in actions if action["type"] == "delisting"}
        if listed := {row["security_id"] for row in rows("memberships", day)}:
            gone |= set("ABCDEFGHIJ") - listed
        books = {key: {s: line for s, line in book.items() if s not in gone} for key, book in books.items()}
        for action in actions:
            name, kind, growth = action["security_id"], action["type"], 1
            if kind == "dividend":
                dividends[name] = action["amount"]
            elif kind == "special_dividend":
                price[name] -= action["amount"]
            elif kind == "split":
                growth = action["ratio"]
                price[name], floating[name] = price[name] / growth, floating[name] * growth
            elif kind == "rights" and action["price"] < price[name]:
                after = (price[name] + action["ratio"] * action["price"]) / (1 + action["ratio"])
                growth, price[name] = price[name] / after, after
                floating[name] *= 1 + action["ratio"]
            elif kind == "spin_off":
                children.add(child := action["new_security_id"])
                price[child], floating[child] = 0, floating[name] * action["ratio"]
            for book in (book for book in books.values() if name in book):
                book[name][0] *= growth
                if kind == "spin_off":
                    book[child] = [book[name][0] * action["ratio"], book[name][1]]
        floating |= {row["security_id"]: row["shares"] * row["iwf"] for row in rows("shares", day)}
        if follows_float:
            books = {key: {s: [floating[s] * awf, awf] for s, (_, awf) in book.items()} for key, book in books.items()}
        opened = worth(price, DAYS[t - 1]) if t else None
        price |= {name: close for (on, name), close in desk.closes.items() if on == day and close}
        for action in rows("corporate_actions", DAYS[t + 1]):
            if action["type"] == "delisting" and action["price"] is not None:
                price[action["security_id"]] = action["price"]
        if t:
            returns = [(worth(price, day) + kept * worth(dividends, day)) / opened for kept in (0, 1, 0.7)]
            levels.append([level * growth for level, growth in zip(levels[-1], returns, strict=True)])
        for key, each in enumerate(baskets):
            if each.event.price_date == day:
                books[key] = {s: [n, awf] for s, n, awf in each.lines[["index_shares", "awf"]].itertuples()}
            if each.event.effective_date == day and each.event.kind == "review":
                books[live] = {s: line for s, line in books[live].items() if s in each.lines.index or s in children}
            elif each.event.effective_date == day:
                live = key
    return levels
