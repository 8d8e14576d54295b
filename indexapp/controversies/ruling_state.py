"""How each of a case's rulings stands, for the person who is looking at it."""

from dataclasses import dataclass
from functools import cached_property

from indexapp.accounts.models import User
from indexapp.controversies import rulings
from indexapp.controversies.models import Ruling
from indexapp.controversies.proposal import proposal_of
from indexapp.rebalances.models import Status
from indexapp.rebalances.services.freshness import Freshness, watched_freshness
from indexapp.signing.proposal import Proposal, Term


@dataclass(frozen=True)
class RulingState:
    user: User
    ruling: Ruling
    may_correct: bool

    @cached_property
    def proposal(self) -> Proposal:
        return proposal_of(self.ruling)

    @property
    def status(self) -> str:
        """Its rebalance's, if it has one."""
        return self.ruling.rebalance.status if self.ruling.rebalance else ""

    @property
    def is_open(self) -> bool:
        """It waits for a person, not for a worker."""
        return self.ruling.state == Ruling.State.PROPOSED and self.status != Status.CALCULATING

    @property
    def has_terms(self) -> bool:
        return self.is_open and self.status != Status.FAILED

    @cached_property
    def fresh(self) -> Freshness:
        return watched_freshness(self.ruling.rebalance) if self.ruling.rebalance else Freshness("current")

    @cached_property
    def stale(self) -> str:
        """What rules it out, so that only a new proposal helps."""
        return self.proposal.why_stale() if self.is_open else ""

    @cached_property
    def refusal(self) -> str:
        waits = self.user.is_approver and self.has_terms and self.status != Status.DRAFT
        return rulings.refusal(self.user, self.ruling) if waits else ""

    @property
    def may_approve(self) -> bool:
        ready = self.has_terms and self.status != Status.DRAFT and not self.stale
        return self.user.is_approver and ready and not self.refusal

    @property
    def may_recalculate(self) -> bool:
        helps = self.status in (Status.FAILED, Status.DRAFT) or bool(self.fresh.finding)
        return self.user.is_analyst and helps and not self.stale

    @property
    def warnings(self) -> list[Term]:
        return [term for term in self.proposal.terms if term.warning] if self.has_terms else []

    @property
    def choice(self) -> str:
        """What the approval sends back: the ruling, its result and, if new data would change that, the data seen."""
        rebalance = self.ruling.rebalance
        result_hash = rebalance.run.result_hash if rebalance and rebalance.run else ""
        accepted = f":{rebalance.checked_inputs}" if rebalance and self.fresh.finding else ""
        return f"{self.ruling.pk}:{result_hash}{accepted}"
