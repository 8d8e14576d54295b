"""Corrections of how an index's early history is calculated."""

from datetime import date

from methodologies.corrections import occasions
from methodologies.corrections.entry import RuleCorrection, Touches

_ESG, _B3 = "S&P ESG Index Series Methodology", "S&P/B3 Indices Methodology"

CORRECTIONS = (
    RuleCorrection(
        id="rules-at-launch",
        title="History before a launch follows the rules of the launch",
        sentence=(
            "An index that was launched after a change of its family's rules has that change throughout its earlier "
            "history, unless the methodology says otherwise. It used to take the older rules of its family."
        ),
        source=f"{_ESG} and {_B3}, Performance Disclosure",
        touches=(Touches.RESULTS,),
        indices=(
            *("sp400-esg", "sp600-esg", "sp1500-esg", "sp500-growth-esg", "sp500-value-esg"),
            *("b3-high-beta", "b3-low-volatility-high-dividend", "b3-smallcap-select", "b3-ingenius", "b3-brazil-esg"),
            *("na-europe-clean-energy", "na-natural-resources", "na-natural-resources-agriculture"),
            *("na-natural-resources-energy", "na-natural-resources-metals"),
        ),
        in_backtests=occasions.starts_before_launch,
    ),
    RuleCorrection(
        id="eiris-before-2013",
        title="EIRIS provides business involvement data before March 2013",
        sentence="Rebalances before March 2013 read the records of EIRIS. They used to read those of Sustainalytics.",
        source=f"{_ESG}, footnote 3",
        touches=(Touches.RESULTS,),
        indices=("esg",),
        in_backtests=occasions.starts_before(date(2013, 3, 4)),
    ),
    RuleCorrection(
        id="base-value-on-base-date",
        title="A back-test has the base value on the base date",
        sentence=(
            "A back-test that covers the base date has the base value there, and starts there if that is between "
            "reconstitutions. It used to have it at its first reconstitution. Live levels do not change."
        ),
        source="Each methodology's table of base dates and history availability",
        touches=(Touches.RESULTS,),
        in_backtests=occasions.covers_base_date,
    ),
    RuleCorrection(
        id="backward-assumption-by-category",
        title="The backward data assumption works by category",
        sentence=(
            "Before research began in a category of involvement, a back-test gives a company its first figure for it. "
            "It used to do so only for a company with no record at all."
        ),
        source=f"{_ESG}, Appendix I; {_B3}, Appendix F",
        touches=(Touches.RESULTS,),
        indices=("sp400-esg", "sp600-esg", "sp1500-esg", "sp500-growth-esg", "sp500-value-esg", "b3-brazil-esg"),
        in_backtests=occasions.assumes_data,
    ),
)
