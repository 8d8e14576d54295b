from datetime import date

from django.urls import path, register_converter

from indexapp.closes.views import board, corrections, currencies, days, limits


class DayConverter:
    regex = r"[0-9]{4}-[0-9]{2}-[0-9]{2}"

    def to_python(self, value: str) -> date:
        return date.fromisoformat(value)

    def to_url(self, value: date | str) -> str:
        return str(value)


register_converter(DayConverter, "day")

urlpatterns = [
    path("close/", board.overview, name="close"),
    path("close/run/", board.run, name="close-run"),
    path("close/release/", days.release, name="close-release"),
    path("close/indices/<slug:index_id>/", board.index_days, name="close-index"),
    path("close/indices/<slug:index_id>/limits/", limits.limits, name="close-limits"),
    path("close/indices/<slug:index_id>/currencies/", currencies.currencies, name="close-currencies"),
    path("close/indices/<slug:index_id>/<day:day>/", days.day_page, name="close-day"),
    path("close/limit-changes/<int:pk>/", limits.decide, name="close-limits-decide"),
    path("close/currency-changes/<int:pk>/", currencies.decide, name="close-currencies-decide"),
    path("close/corrections/<int:pk>/", corrections.correction, name="correction"),
]
