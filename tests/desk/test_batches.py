import re

from indexapp.rebalances.models import Rebalance
from tests.committee import sample

BATCH = "/rebalances/batch/?family=esg&month=2025-04"
CHOSEN = ("north-america-esg", "canada-esg", "united-states-esg")


def continent():
    market = sample().new_list("2018-01-02", "ABCDEF", "sp-united-states-largemidcap")
    return market.new_list("2018-01-02", "G", "sp-canada-largemidcap")


def test_a_batch_refuses_only_the_stale_result_and_publishes_components_first(empty_desk, page):
    desk = empty_desk
    desk.load(continent())

    def take(user, step, alter=lambda item: item):
        items = re.findall(r'name="items" value="([^"]+)"', page(user).get(BATCH).text)
        page(user).post(
            BATCH, {"step": step, "items": [alter(item) for name in CHOSEN for item in items if item.startswith(name)]}
        )
        desk.run_jobs()
        return dict(Rebalance.objects.values_list("index_id", "status"))

    assert take(desk.analyst, "run") == dict.fromkeys(CHOSEN, "draft") and Rebalance.objects.count() == 3
    take(desk.analyst, "submit")
    assert set(take(desk.analyst, "approve").values()) == {"submitted"}
    statuses = take(desk.approver, "approve", lambda item: item[:-64] + "0" * 64 if item.startswith("canada") else item)
    assert statuses == {**dict.fromkeys(CHOSEN, "approved"), "canada-esg": "submitted"}
    assert "review it again" in page(desk.approver).get(BATCH).text
    take(desk.approver, "approve")
    assert set(take(desk.approver, "publish").values()) <= {"published", "effective"}
