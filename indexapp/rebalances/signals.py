"""Each is sent with `rebalance` inside the transaction, so that what receivers write commits with it."""

from django.dispatch import Signal

calculated = Signal()
published = Signal()
