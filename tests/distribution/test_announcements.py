import email.policy

import pytest
from aiosmtpd.controller import Controller

from indexapp.accounts.models import User
from indexapp.core.errors import NotAllowed, Refused
from indexapp.distribution import announcements, mail, smtp
from indexapp.distribution.models import AnnouncementDraft, Email
from indexapp.instance.errors import InstanceError
from tests.instance.running import free_port

TWO = ["sp500-esg", "b3-quality"]


class Postbox:
    """Refuses the addresses in `unknown`, and hangs up without an answer on a message to those in `cut_off`."""

    def __init__(self):
        self.received, self.unknown, self.cut_off = [], set(), set()

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.unknown:
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.received.append((envelope.rcpt_tos, email.message_from_bytes(envelope.content, policy=email.policy.SMTP)))
        if self.cut_off & set(envelope.rcpt_tos):
            server.transport.abort()
        return "250 OK"

    def names(self):
        return [address.partition("@")[0] for recipients, _ in self.received for address in recipients]


@pytest.fixture
def postbox(settings, monkeypatch):
    server = Controller(
        Postbox(), hostname="127.0.0.1", port=free_port(), server_hostname="localhost", ready_timeout=60
    )
    server.start()
    monkeypatch.setattr("django.core.mail.utils.DNS_NAME._fqdn", "localhost", raising=False)
    monkeypatch.setenv("INDEXDESK_SMTP_URL", f"smtp://127.0.0.1:{server.port}")
    monkeypatch.setenv("INDEXDESK_MAIL_FROM", "desk@provider.example")
    settings.SMTP_SERVER, settings.DEFAULT_FROM_EMAIL = smtp.from_environment()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    yield server.handler
    server.stop()


@pytest.fixture
def reader(make_user):
    def make(name, *indices, **fields):
        person = make_user(name, "client", indices=indices)
        User.objects.filter(pk=person.pk).update(**{"email": f"{name}@fund.example", **fields})
        return person

    return make


def test_clients_see_nothing_until_a_second_person_approves(make_user, approver, client_user, page, api):
    writer, words = make_user("both", "analyst", "approver"), {"title": "Closed <b>", "text": "No levels on Friday."}
    address = page(writer).post("/portal/drafts/new/", {**words, "indices": TWO}).url
    draft = AnnouncementDraft.objects.get()

    def told():
        return [
            (each["index"], each["text"]) for each in api(client_user).get("/api/v1/announcements/").json()["results"]
        ]

    for person in (writer, make_user("reader", "auditor")):
        with pytest.raises(NotAllowed):
            announcements.approve(person, draft)
    assert (told(), page(client_user).get(address).status_code) == ([], 403)
    assert "Approve and publish" in page(approver).get(address).text
    page(approver).post(f"{address}approve/")
    with pytest.raises(Refused, match="already published"):
        announcements.approve(approver, draft)
    assert told() == [("sp500-esg", "No levels on Friday.")]
    assert page(approver).get("/portal/").text.count("Closed &lt;b&gt;") == 1
    assert not Email.objects.exists()

    rejected, withdrawn = (announcements.write(writer, TWO, "Another", "Text") for _ in range(2))
    assert "required" in page(approver).post(f"{rejected.get_absolute_url()}reject/", follow=True).text
    page(approver).post(f"{rejected.get_absolute_url()}reject/", {"reason": "Wrong day"})
    assert "Only its writer" in page(approver).post(f"{withdrawn.get_absolute_url()}withdraw/", follow=True).text
    page(writer).post(f"{withdrawn.get_absolute_url()}withdraw/")
    for each, state in ((rejected, "rejected"), (withdrawn, "withdrawn")):
        with pytest.raises(Refused, match=state):
            announcements.approve(approver, each)
    assert len(told()) == 1


def test_each_entitled_person_gets_one_message_of_their_own(postbox, reader, analyst, approver, run_jobs):
    reader("wide", *TWO)
    reader("narrow", "sp500-esg")
    reader("elsewhere", "b3-high-beta")
    reader("silent", "sp500-esg", email="")
    reader("gone", "sp500-esg", is_active=False)
    lapsed = reader("lapsed", "sp500-esg")
    announcements.approve(approver, announcements.write(analyst, TWO, "Feriado em\nSão Paulo", "No levels on Friday."))
    lapsed.organisation.entitlements.all().delete()
    assert postbox.received == []
    assert [job.outcome for job in run_jobs()] == [{"sent": 2}]
    assert mail.send_waiting() == {"sent": 0}
    assert [recipients for recipients, _ in postbox.received] == [["wide@fund.example"], ["narrow@fund.example"]]
    wide, narrow = (message for _, message in postbox.received)
    assert (narrow["Subject"], narrow["From"]) == ("Feriado em São Paulo", "desk@provider.example")
    assert "No levels on Friday." in narrow.get_content() and "wide@" not in narrow.as_string()
    assert "Quality" in wide.get_content() and "Quality" not in narrow.get_content()


def test_only_what_certainly_failed_is_sent_again(postbox, reader, admin, run_jobs, page, settings):
    for name in ("refused", "cut", "fine"):
        reader(name, "sp500-esg")
    postbox.unknown, postbox.cut_off = {"refused@fund.example"}, {"cut@fund.example"}

    def again():
        page(admin).post("/people/emails/again/")
        (job,) = run_jobs()
        return job.error, [each.state for each in Email.objects.order_by("person")]

    announcements.announce("sp500-esg", "Restated", "Two levels change.")
    working = settings.SMTP_SERVER
    settings.SMTP_SERVER = {**working, "use_tls": True}
    assert "cannot be used: STARTTLS" in run_jobs()[0].error
    assert "Send the 3 failed again" in page(admin).get("/people/emails/").text
    settings.SMTP_SERVER = working
    error, states = again()
    assert "2 of 3" in error and states == ["failed", "unconfirmed", "sent"]
    postbox.unknown = set()
    assert again() == ("", ["sent", "unconfirmed", "sent"])
    assert postbox.names() == ["cut", "fine", "refused"]


def test_the_servers_address_is_checked_without_being_repeated(monkeypatch):
    monkeypatch.setenv("INDEXDESK_MAIL_FROM", "desk@provider.example")
    monkeypatch.setenv("INDEXDESK_SMTP_URL", "smtp+starttls://desk:p%40ss@mail.example")
    server, _ = smtp.from_environment()
    assert (server["port"], server["password"], server["use_tls"], server["use_ssl"]) == (587, "p@ss", True, False)
    for wrong in ("http://desk:hidden@mail.example:25", "smtp://desk:hidden@mail.example:x", "smtp://"):
        monkeypatch.setenv("INDEXDESK_SMTP_URL", wrong)
        with pytest.raises(InstanceError, match="SCHEME") as caught:
            smtp.from_environment()
        assert "hidden" not in str(caught.value)
