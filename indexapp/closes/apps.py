from django.apps import AppConfig


class ClosesConfig(AppConfig):
    name = "indexapp.closes"

    def ready(self) -> None:
        from indexapp.closes import identity_effects, upload_trial
        from indexapp.marketdata.trial import CLOSES, Close

        CLOSES.append(Close(upload_trial.has_live_index, upload_trial.outcomes, identity_effects.effects))
