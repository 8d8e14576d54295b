from django.dispatch import Signal

# Sent with `rebalance` inside the publishing transaction, so that the work which receivers queue commits with it.
published = Signal()
