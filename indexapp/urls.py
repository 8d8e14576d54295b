from django.urls import include, path

_APPS = ("core", "accounts", "marketdata", "indices", "rebalances", "distribution", "controversies", "closes", "desk")

urlpatterns = [path("", include(f"indexapp.{app}.urls")) for app in _APPS]
