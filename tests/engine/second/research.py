"""What providers and the committee say about the random market's companies."""

from tests.engine.second.screens import RESEARCH_FROM


def set_withholding(world, countries):
    for country in countries:
        world.rows["withholding"].append(
            {"date": world.day, "country": country, "rate_pct": world.random.choice([0, 10, 15, 25, 35])}
        )
    world.later(700, 1200, set_withholding, world, countries)


def cover(world, company):
    pick = world.random
    judge_conduct(world, company, "compliant")
    for name, values in (
        ("state_owned", ["true"] + ["false"] * 9),
        ("timber_exposure", ["1", "1", "1", "0.5", "0.5", "0.5", "0"]),
        ("palm_oil", ["true"] + ["false"] * 19),
        ("business_group", ["North", "South", "East", "West", None]),
    ):
        if value := pick.choice(values):
            world.add("designations", company_id=company.id, name=name, value=value)
    assess(world, company, pick.uniform(5, 95))


def assess(world, company, score):
    """About once a year. Whole scores make ties, and a blank one ends coverage."""
    if not company.lines:
        return
    pick = world.random
    for provider in ("S&P DJI", "S&P Global"):
        given = None if pick.random() < 0.03 else min(100, max(1, round(score + pick.gauss(0, 8))))
        world.add("esg_scores", company_id=company.id, provider=provider, score=given)
    category = pick.choice(list(RESEARCH_FROM))
    if pick.random() < 0.25 and RESEARCH_FROM[category] <= world.day:
        revenue, stake = pick.choice([(1, 0), (5, 0), (7, 0), (10, 0), (30, 0), (0, 25), (0, 20)])
        world.add("involvement", company_id=company.id, category=category, revenue_pct=revenue, ownership_pct=stake)
    else:
        world.add("involvement", company_id=company.id, category="not_covered" if pick.random() < 0.03 else "none")
    for line in company.lines:
        world.add("fundamentals", security_id=line.id, eps=pick.gauss(1, 1), eps_prior=pick.gauss(1, 1))
    if pick.random() < 0.05:
        world.add("designations", company_id=company.id, name="state_owned", value=pick.choice(["true", "false"]))
    world.later(250, 450, assess, world, company, score)


def judge_conduct(world, company, status):
    rank = {"compliant": world.random.randint(6, 100), "watchlist": 6, "non_compliant": 5, None: None}[status]
    world.add("gss", company_id=company.id, status=status, gc_percentile=rank)
