import pytest

from indexapp.accounts.models import Entitlement, Organisation
from indexapp.core.errors import NotAllowed, Refused
from indexapp.distribution import announcements
from indexapp.distribution.models import Announcement, AnnouncementDraft
from indexapp.distribution.proposal import AnnouncementProposal
from indexapp.signing.models import Signature


@pytest.fixture
def draft(analyst):
    return announcements.write(analyst, ["sp500-esg"], "A holiday", "No files on Monday.")


def test_an_announcement_waits_for_the_quorum(draft, approver, make_user, settings, page):
    settings.APPROVAL_QUORUM = 2
    second = make_user("second", "approver")
    answer = page(approver).post(f"{draft.get_absolute_url()}approve/", {"comment": "Checked"}, follow=True).text
    assert "needs another approver" in answer and "1 of 2 approvals" in answer and 'data-opens="approve"' not in answer
    with pytest.raises(Refused, match="already"):
        announcements.approve(approver, draft)
    assert not Announcement.objects.exists()
    assert (announcements.awaiting(approver), announcements.awaiting(second)) == ([], [draft])

    announcements.approve(second, draft)
    assert (draft.state, Announcement.objects.get().text) == ("published", "No files on Monday.")
    assert [(each.approver, each.comment) for each in Signature.objects.on(draft)] == [
        (approver, "Checked"),
        (second, ""),
    ]


def test_the_signer_is_shown_who_receives_it_and_a_new_reader_stops_an_old_page(draft, approver, make_user, page):
    make_user("North Fund", "client", indices=["sp500-esg"])
    make_user("Other Fund", "client", indices=["b3-quality"])
    session, address = page(approver), f"{draft.get_absolute_url()}approve/"
    opened = AnnouncementProposal(draft).shown
    assert opened in session.get(draft.get_absolute_url()).text

    Entitlement.objects.create(organisation=Organisation.objects.create(name="South Fund"), index_id="sp500-esg")
    assert "North Fund and South Fund" in session.post(address, {"shown": opened}, follow=True).text
    assert not Signature.objects.exists()
    session.post(address, {"shown": AnnouncementProposal(draft).shown})
    assert [(term["label"], term["text"]) for term in Signature.objects.get().terms][:4] == [
        ("Subject", "A holiday"),
        ("Text", "No files on Monday."),
        ("Indices", "S&P 500 ESG Index"),
        ("Received by", "2 client organisations: North Fund and South Fund"),
    ]


def test_a_rejection_stays_with_its_writer_until_it_is_written_again_or_dismissed(
    draft, analyst, approver, page, django_assert_num_queries
):
    other = announcements.write(analyst, ["sp500-esg"], "Another", "Text")
    with django_assert_num_queries(2):
        assert [each.written_by for each in announcements.awaiting(approver)] == [analyst, analyst]
    assert announcements.awaiting(analyst) == []
    for each in (draft, other):
        announcements.reject(approver, each, "Wrong day")
    with django_assert_num_queries(1):
        assert [each.decided_by for each in announcements.rejected_for(analyst)] == [approver, approver]
    assert announcements.rejected_for(approver) == []
    session = page(analyst)
    assert "Rejected by approver" in session.get(draft.get_absolute_url()).text
    assert "Wrong day" in session.get("/portal/drafts/").text

    words = {"title": "A holiday", "text": "No files on Tuesday.", "indices": ["sp500-esg"]}
    session.post(f"/portal/drafts/new/?from={draft.pk}", words)
    assert announcements.rejected_for(analyst) == [other]
    with pytest.raises(NotAllowed):
        announcements.dismiss(approver, other)
    with pytest.raises(Refused, match="no rejection"):
        announcements.dismiss(analyst, AnnouncementDraft.objects.latest("pk"))
    session.post(f"{other.get_absolute_url()}withdraw/", {"dismiss": ""})
    assert announcements.rejected_for(analyst) == []
