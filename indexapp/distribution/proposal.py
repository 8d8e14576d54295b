"""An announcement as its approvers are shown it."""

from django.conf import settings

from indexapp.accounts.catalogue import entitleable_ids
from indexapp.accounts.models import Organisation
from indexapp.distribution.models import AnnouncementDraft
from indexapp.indices.catalogue import index_name
from indexapp.signing.proposal import Proposal, Term, digest_of
from methodologies.host import counted, listing


class AnnouncementProposal(Proposal):
    noun = "announcement"

    def __init__(self, draft: AnnouncementDraft) -> None:
        super().__init__(draft)
        self.draft = draft

    @property
    def digest(self) -> str:
        return digest_of(self.draft.title, self.draft.text, self.draft.index_ids)

    def makers(self) -> dict[int, str]:
        return {self.draft.written_by_id: "You wrote this announcement"}

    def why_closed(self) -> str:
        state = self.draft.state
        return "" if state == AnnouncementDraft.State.WAITING else f"This announcement is already {state}."

    def why_stale(self) -> str:
        if gone := sorted(set(self.draft.index_ids) - set(entitleable_ids())):
            return f"This instance no longer runs {listing(gone)}. Reject the announcement, so that it is written anew."
        return ""

    def describe(self) -> list[Term]:
        draft = self.draft
        return [
            Term("Subject", draft.title),
            Term("Text", draft.text),
            Term("Indices", listing(sorted(map(index_name, draft.index_ids)))),
            self._readers(),
            Term(
                "Sent by",
                "The portal and the API, and e-mail to each of their people who has an address"
                if settings.SMTP_SERVER
                else "The portal and the API. No mail server is set, so nobody is e-mailed",
            ),
        ]

    def _readers(self) -> Term:
        entitled = Organisation.objects.filter(entitlements__index_id__in=self.draft.index_ids)
        if names := sorted(set(entitled.values_list("name", flat=True))):
            return Term("Received by", f"{counted(len(names), 'client organisation')}: {listing(names)}")
        return Term("Received by", "Nobody: no client is entitled to these indices", warning=True)
