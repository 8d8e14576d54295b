from typing import Any

from django.dispatch import receiver

from indexapp.corrections.causes import note_backtests
from indexapp.marketdata.models import Import
from indexapp.marketdata.signals import imported


@receiver(imported)
def note_withdrawal(data_import: Import, **_: Any) -> None:
    if hasattr(data_import, "withdrawal") and not data_import.intraday:
        note_backtests(data_import)
