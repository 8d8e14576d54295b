from django.urls import include, path

# Volatility comes before indices, whose routes would otherwise take its id.
_APPS = (
    "core",
    "accounts",
    "quality",
    "marketdata",
    "volatility",
    "indices",
    "classification",
    "rebalances",
    "whatifs",
    "replay",
    "distribution",
    "papers",
    "controversies",
    "corrections",
    "calendars",
    "closes",
    "desk",
)

urlpatterns = [path("", include(f"indexapp.{app}.urls")) for app in _APPS]
handler404 = "indexapp.core.api.not_found"
