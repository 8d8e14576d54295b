"""Made-up corrections of the rules, as a later release would list them."""

from methodologies import corrections, identity
from methodologies.corrections.entry import RuleCorrection, Touches


def upgrade(monkeypatch, name="made-up", touches=(Touches.RESULTS,), **reach):
    """The installed engine gets other source and one more correction."""
    words = {"title": f"The {name} rule is right", "sentence": "It was wrong.", "source": "A methodology, Section 1"}
    listed = (*corrections.rule_corrections(), RuleCorrection(id=name, touches=touches, **words, **reach))
    monkeypatch.setattr(corrections, "rule_corrections", lambda: listed)
    monkeypatch.setattr(identity, "_DIGEST", f"{len(listed):064x}"[::-1])
    return listed[-1]
