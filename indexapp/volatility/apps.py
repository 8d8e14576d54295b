from django.apps import AppConfig


class VolatilityConfig(AppConfig):
    name = "indexapp.volatility"

    def ready(self) -> None:
        from indexapp.quality.usage import QUOTE_USERS
        from indexapp.volatility.models import VixValue

        QUOTE_USERS.append(lambda: VixValue.objects.exclude(vix=None).exists())
