"""What a rebalance's record says of the extensions with which it was calculated."""

import pytest
from playwright.sync_api import expect

from indexapp.replay.services import request_replay
from methodologies.extension import Extension
from tests.committee import sample

pytestmark = pytest.mark.django_db(transaction=True)


def test_a_replay_says_that_an_extension_has_another_version(empty_desk, visit, monkeypatch):
    def install(version):
        extensions = [Extension(name="acme-indices", version=version)]
        monkeypatch.setattr("methodologies.identity.installed_extensions", lambda: extensions)

    empty_desk.load(sample())
    install("1.2")
    rebalance = empty_desk.published()
    install("1.3")
    assert empty_desk.settled(request_replay(empty_desk.analyst, rebalance.run)).finding == "confirmed"
    page = visit("analyst", f"{rebalance.get_absolute_url()}record/")
    expect(page.get_by_text("acme-indices 1.2", exact=True)).to_be_visible()
    expect(page.get_by_text("with the extension acme-indices 1.2, and version 1.3 is installed")).to_be_visible()
