"""Each family's random market, and the catalogue indices that are calculated on it."""

from tests.engine.second import b3, esg, ipsa, thematic
from tests.engine.second.world import Plan

INDUSTRIES = ("20101010", "20201050", "35101010", "45103020", "40101010")
FORESTRY = ("15105010", "15105020", "15103020", "30202010")
ANYWHERE = ("US", "US", "CA", "CA", "GB", "GB", "BR", "MX")

PLANS = {
    "esg": Plan(
        companies=((72, ("US",), INDUSTRIES), (16, ("CA",), INDUSTRIES[:3]), (6, ("GB",), INDUSTRIES)),
        lists={
            "sp-united-states-largemidcap": lambda line: line.country == "US" and line.company.lot < 0.6,
            "sp-canada-largemidcap": lambda line: line.country == "CA",
            "sp500-growth": lambda line: line.country == "US",
            "sp-global-largemidcap": lambda line: line.company.lot < 0.7,
            "sp-global-1200": lambda line: 0.5 < line.company.lot < 0.9,
        },
        domiciles=("US", "CA", "GB"),
        size_usd=2e10,
        size_spread=0.8,
        moves_abroad=True,
        factored=("sp500-growth",),
    ),
    "ipsa": Plan(
        companies=((34, ("CL",), (*INDUSTRIES, "40203010", "55101010")),),
        lists={"sp-ipsa": lambda line: True},
        domiciles=("CL", "GB"),
        size_usd=3e9,
    ),
    "b3": Plan(
        companies=((120, ("BR",), INDUSTRIES),),
        lists={"sp-brazil-bmi": lambda line: True, "sp-brazil-smallcap": lambda line: line.company.lot < 0.4},
        domiciles=("BR", "GB"),
        size_usd=2e9,
        size_spread=1.3,
    ),
    "thematic": Plan(
        companies=(
            (56, ANYWHERE, FORESTRY),
            (26, (*ANYWHERE, "CA", "GB"), ("10102010", "10102020", "10101020")),
            (26, (*ANYWHERE, "CA", "GB"), ("15104020", "15104030")),
        ),
        lists={"sp-global-bmi": lambda line: True},
        domiciles=ANYWHERE,
        size_usd=5e9,
        moves_abroad=True,
    ),
}


def indices(family, facts):
    """Each after those that it reads."""
    if family == "thematic":
        timber, parts = (
            thematic.Timber(facts),
            [each(facts) for each in (thematic.Agriculture, thematic.Energy, thematic.Metals)],
        )
        whole = thematic.NaturalResources(facts, *parts)
        return [timber, thematic.RegionalTimber(facts, timber), *parts, whole, thematic.EqualResources(facts, whole)]
    kinds = {
        "esg": (esg.UnitedStates, esg.Canada, esg.NorthAmerica, esg.Growth),
        "ipsa": (ipsa.Tilted,),
        "b3": (b3.LowVolatility, b3.NonStateOwned, b3.SmallCapSelect, b3.BrazilEsg),
    }
    return [each(facts) for each in kinds[family]]
