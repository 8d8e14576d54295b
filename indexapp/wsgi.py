import os
import threading
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

from methodologies import catalogue_definition, catalogue_ids
from methodologies.schedule.calendars import business_days

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "indexapp.settings")
application = get_wsgi_application()

# Load the views and the catalogue now, or the first visitor to each process would wait for them.
import_module(settings.ROOT_URLCONF)
for _index_id in catalogue_ids():
    catalogue_definition(_index_id)


def _load_calendars() -> None:
    for index_id in catalogue_ids():
        business_days(catalogue_definition(index_id).calendar)


def _load_calendars_soon() -> None:
    """Korea's lunar holidays take seconds to work out: too long to hold up either the start or a page."""
    timer = threading.Timer(5, _load_calendars)
    timer.daemon = True
    timer.start()


os.register_at_fork(after_in_child=_load_calendars_soon)
