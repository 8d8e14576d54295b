from django.dispatch import Signal

# Sent inside the import's transaction, so that the work which receivers queue commits with it or not at all.
imported = Signal()
