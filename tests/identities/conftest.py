import pytest

from indexapp.marketdata import previews


@pytest.fixture
def preview(empty_desk):
    def previewed(kind, security_id, **terms):
        desk = empty_desk
        return desk.settled(previews.change_identity(desk.analyst, kind, kind, "Why", security_id=security_id, **terms))

    return previewed


@pytest.fixture
def confirm(empty_desk):
    """Gives the import."""

    def confirmed(delivery):
        assert delivery.status == "ready", (delivery.error, [file["error"] for file in delivery.files])
        delivery = empty_desk.settled(previews.confirm(empty_desk.analyst, delivery))
        assert delivery.status == "imported", delivery.error
        return delivery.data_import

    return confirmed


@pytest.fixture
def change(preview, confirm):
    return lambda *what, **terms: confirm(preview(*what, **terms))
