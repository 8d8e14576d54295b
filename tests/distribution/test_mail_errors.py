import smtplib
import ssl

import pytest

from indexapp.distribution import announcements
from indexapp.distribution.mail_errors import in_words
from indexapp.distribution.models import Email
from tests.distribution.test_announcements import postbox, reader  # noqa: F401


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (smtplib.SMTPDataError(550, b"no such\nuser"), "the mail server answered “no such user” (code 550)"),
        (smtplib.SMTPConnectError(421, "Busy"), "the mail server answered “Busy” (code 421)"),
        (
            smtplib.SMTPRecipientsRefused({"a@fund.example": (552, "It's full: não".encode())}),
            "the mail server answered “It's full: não” (code 552)",
        ),
        (
            smtplib.SMTPSenderRefused(553, b"Not yours", "desk@provider.example"),
            "the mail server answered “Not yours” to the sender desk@provider.example (code 553)",
        ),
        (ConnectionRefusedError(111, "Connection refused"), "Connection refused"),
        (ssl.SSLError(1, "[SSL: WRONG_VERSION_NUMBER] wrong version number (_ssl.c:1000)"), "wrong version number"),
        (ValueError("(not a reply)"), "(not a reply)"),
    ],
)
def test_an_error_reads_as_words(error, words):
    assert in_words(f"Refused: {error}") == in_words(f"Refused: {words}") == f"Refused: {words}"


def test_the_log_has_words_for_new_failures_and_stored_ones(postbox, reader, admin, run_jobs, page):  # noqa: F811
    reader("refused", "sp500-esg")
    postbox.unknown = {"refused@fund.example"}
    announcements.announce("sp500-esg", "Restated", "Two levels change.")
    run_jobs()
    assert Email.objects.get().detail == "Refused: the mail server answered “No such mailbox” (code 550)"
    Email.objects.update(detail="Refused: (550, b'no <such> user')")
    assert "answered “no &lt;such&gt; user” (code 550)" in page(admin).get("/people/emails/").text
