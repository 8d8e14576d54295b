"""Corrections of the S&P/B3 universe and scores."""

from datetime import date

from methodologies.corrections import occasions
from methodologies.corrections.entry import RuleCorrection, Touches

_B3 = "S&P/B3 Indices Methodology"

CORRECTIONS = (
    RuleCorrection(
        id="newcomers-must-trade",
        title="A newcomer must be actively trading",
        sentence="A newcomer needs a trade in the five sessions up to the reference date. A halted one used to join.",
        source=f"{_B3}, Index Universe",
        touches=(Touches.RESULTS,),
        indices=("b3",),
    ),
    RuleCorrection(
        id="current-by-company",
        title="A company is a current constituent if any of its lines is",
        sentence=(
            "The buffer and the lower limits of Momentum, Non-State Owned and SmallCap Select hold for every line of a "
            "company that is held. They used to hold only for the line held."
        ),
        source=f"{_B3}, Eligibility Criteria and Index Construction",
        touches=(Touches.RESULTS,),
        steps=("bottom_cut",),
        several_lines=True,
    ),
    RuleCorrection(
        id="quality-leverage",
        title="Leverage counts each share once, and needs a debt figure",
        sentence=(
            "Book value no longer adds units to the shares in them, and a company with negative book value and no "
            "debt figure has no leverage score, where it used to take the worst."
        ),
        source=f"{_B3}, Appendix D",
        touches=(Touches.RESULTS,),
        steps=("quality_score",),
    ),
    RuleCorrection(
        id="spin-off-inherits-esg-score",
        title="A spun-off company takes its parent's ESG score",
        sentence="One that a reweighting finds in the index is weighted by its parent's score. It used to have none.",
        source=f"{_B3}, Additions and Deletions",
        touches=(Touches.RESULTS,),
        indices=("b3-brazil-esg",),
    ),
    RuleCorrection(
        id="scores-within-the-universe",
        title="Scores are standardised within the index universe",
        sentence=(
            "Value, quality and momentum z-scores leave out lines that are not eligible local listings, and those "
            "under exceptional trading status. They used to count the parent's whole list."
        ),
        source=f"{_B3}, Index Universe and Appendices A, C and D",
        touches=(Touches.RESULTS,),
        steps=("value_score", "quality_score", "momentum_score"),
    ),
    RuleCorrection(
        id="reit-earnings-before-2016",
        title="A REIT is judged on FFO under its earlier GICS code",
        sentence="REITs count under 404020, their code until August 2016. Before, those were judged on EPS.",
        source=f"{_B3}, S&P/B3 SmallCap Select Index",
        touches=(Touches.RESULTS,),
        steps=("positive_earnings",),
        in_backtests=occasions.starts_before(date(2017, 1, 1)),
    ),
)
