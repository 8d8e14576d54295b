from indexapp.controversies.models import Ruling
from indexapp.controversies.proposal import proposal_of
from indexapp.core import audit
from tests.instance import test_backups
from tests.instance.stored import FOLDER

new_database = test_backups.new_database


def test_the_first_releases_rulings_keep_their_approvals_and_name_their_company(new_database):
    with new_database():
        test_backups.manage("restore", FOLDER / "0.1.0.backup")
        kept, removed = Ruling.objects.get(outcome="keep"), Ruling.objects.get(outcome="remove")
        (signature,), event = proposal_of(kept).signatures(), audit.history(kept.case).get(action="case.approved")
        assert (signature.approver, signature.at) == (kept.approvers.get(), event.at)
        assert str(removed.rebalance) == "S&P 500 ESG Index, removal of C Inc. on 2025-05-09"
