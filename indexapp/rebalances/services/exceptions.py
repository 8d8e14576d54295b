"""Exceptions to the methodology: tried out first, then saved or dropped. Saving one voids every approval."""

from django.db import transaction

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.jobs import JobContext, enqueue
from indexapp.rebalances.effects import effect_of
from indexapp.rebalances.exception_terms import terms_of
from indexapp.rebalances.inputs import Inputs, event_record, recorded_event
from indexapp.rebalances.leavers import require_not_leaving
from indexapp.rebalances.models import Comment, CommitteeException, Rebalance
from indexapp.rebalances.permissions import locked
from indexapp.rebalances.services.preparing import reopen
from methodologies import MethodologyError

PREVIEW_JOB = "rebalances.preview_exception"
Kind, State = CommitteeException.Kind, CommitteeException.State


def _require_first_on(rebalance: Rebalance, subject: str) -> None:
    if earlier := rebalance.exceptions.filter(state=State.SAVED, subject=subject).first():
        raise Refused(f"There is an exception for that already: {earlier} Withdraw it first.")


def _require_one_removal(rebalance: Rebalance, kind: str, security_id: str) -> None:
    """Keeping a security out of a removal deletes it, as its own removal would."""
    if rebalance.is_removal and kind == Kind.KEEP_OUT and rebalance.run:
        lines = rebalance.run.line_table()
        for line in lines[lines["security_id"] == security_id].to_dict("records"):
            require_not_leaving(rebalance, line["company_id"], line["name"])


@transaction.atomic
def preview(
    user: User, rebalance: Rebalance, kind: str, subject: str, reason: str, value: object = ""
) -> CommitteeException:
    """Nothing about the rebalance changes until it is saved."""
    rebalance, text = locked(user, "except", rebalance), str(value).strip()
    if not reason.strip():
        raise InvalidInput("An exception needs a reason.")
    terms = terms_of(rebalance, kind, subject, text)
    _require_first_on(rebalance, terms.subject)
    _require_one_removal(rebalance, kind, terms.subject)
    job = enqueue(PREVIEW_JOB, f"Try an exception on the {rebalance}", user=user)
    audit.record(user, "rebalance.exception_tried", rebalance, f"Tried an exception: {terms.wording}")
    return rebalance.exceptions.create(kind=kind, **terms._asdict(), reason=reason.strip(), by=user, job=job)


def work_out_effect(job: JobContext) -> None:
    """Both sides are calculated on today's data, so that the difference is the exception's alone."""
    exception = CommitteeException.objects.select_related("rebalance").get(job_id=job.id)
    inputs = Inputs.now(exception.rebalance)
    job.progress(0.1, "Calculating with the exception")
    after = Inputs.now(exception.rebalance, trying=exception).calculate()
    job.progress(0.6, "Calculating without it")
    try:
        before = inputs.calculate()
    except MethodologyError:
        before = None
    exception.effect = {**effect_of(before, after), "inputs": inputs.digest}
    exception.save(update_fields=["effect"])


@transaction.atomic
def save(user: User, exception: CommitteeException) -> CommitteeException:
    rebalance = locked(user, "except", exception.rebalance)
    exception.refresh_from_db()
    if exception.state != State.PREVIEW or exception.effect is None:
        raise Refused("Only an exception whose effect has been worked out can be saved, and only once.")
    if exception.effect["inputs"] != Inputs.now(rebalance).digest:
        raise Refused("The data or the other exceptions have changed since this effect was worked out. Try it again.")
    _require_one_removal(rebalance, exception.kind, exception.subject)
    rebalance.preparers.add(user, exception.by)
    audit.record(user, "rebalance.exception_made", rebalance, f"Made an exception: {exception} {exception.reason}")
    return _switch(user, rebalance, exception, State.SAVED, exception.value)


@transaction.atomic
def withdraw(user: User, exception: CommitteeException) -> CommitteeException:
    rebalance = locked(user, "except", exception.rebalance)
    exception.refresh_from_db()
    if exception.state != State.SAVED:
        raise Refused("Only a saved exception can be withdrawn.")
    rebalance.preparers.add(user)
    audit.record(user, "rebalance.exception_withdrawn", rebalance, f"Withdrew an exception: {exception}")
    return _switch(user, rebalance, exception, State.WITHDRAWN, exception.was)


def _switch(
    user: User, rebalance: Rebalance, exception: CommitteeException, state: str, day: str
) -> CommitteeException:
    exception.state = state
    exception.save()
    if exception.kind == Kind.MOVE:
        recorded_event(event_record(rebalance.event) | {exception.subject: day})
        Rebalance.objects.filter(pk=rebalance.pk).update(**{exception.subject: day})
    reopen(rebalance, "its exceptions changed", user)
    return exception


@transaction.atomic
def comment(user: User, rebalance: Rebalance, text: str) -> Comment:
    require_role(user, Role.ANALYST, Role.APPROVER, action="comment on a rebalance")
    if not text.strip():
        raise InvalidInput("A comment needs some text.")
    audit.record(user, "rebalance.commented", rebalance, f"Commented: {text.strip()}")
    return rebalance.comments.create(by=user, text=text.strip())
