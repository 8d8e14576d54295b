from django.dispatch import Signal

# Sent with `data_import` when an import changes the data, and again when it is withdrawn. It is sent inside the
# transaction, so that the work which receivers queue commits with it or not at all.
imported = Signal()
