"""What release 0.1.0 stored of approvals, rejections and origins."""

from importlib import import_module

import pytest
from django.db import IntegrityError, connection

from indexapp.core import audit
from indexapp.distribution.models import AnnouncementDraft
from indexapp.distribution.proposal import AnnouncementProposal
from indexapp.whatifs.models import Approval, WhatIf
from indexapp.whatifs.origins import BaseComparison
from indexapp.whatifs.services import deciding
from methodologies.definitions.exchange import definition_hash
from tests.instance.stored import FOLDER
from tests.instance.test_backups import manage, new_database
from tests.whatifs.steps import ready

__all__ = ["new_database"]


def test_stored_approvals_become_signatures_and_origins_are_recovered(new_database):
    with new_database():
        manage("restore", FOLDER / "0.1.0.backup")
        old = Approval.objects.get()
        whatif = WhatIf.objects.get(status="adopted")
        assert [(each.approver, each.at, each.digest) for each in whatif.valid_approvals()] == [
            (old.approver, old.at, old.definition_hash)
        ]
        with pytest.raises(IntegrityError, match="append-only"):
            Approval.objects.update(comment="Changed")
        started = audit.history(whatif).get(action="whatif.created").details["definition_hash"]
        assert not whatif.origin and definition_hash(BaseComparison(whatif).origin) == started
        draft = AnnouncementDraft.objects.get(state="published")
        signatures = AnnouncementProposal(draft).signatures()
        assert [(each.approver, each.at) for each in signatures] == [(draft.decided_by, draft.decided_at)]


def test_a_stored_rejection_is_read_from_the_audit_log(desk):
    rejected, again = (deciding.propose_index(desk.analyst, ready(desk), "n", "N", "New.") for _ in range(2))
    for each in (rejected, again):
        deciding.reject(desk.approver, each, "Too narrow. See the minutes.")
    deciding.propose_index(desk.analyst, again, "n", "N", "New.")
    WhatIf.objects.update(rejection="", rejected_by=None, rejected_at=None)

    connection.cursor().execute(
        import_module("indexapp.whatifs.migrations.0002_signatures_origins_rejections").COPY_REJECTIONS
    )
    found = WhatIf.objects.get(rejected_at__isnull=False)
    assert (found, found.rejected_by, found.rejection) == (rejected, desk.approver, "Too narrow. See the minutes.")
