import gc
import os
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

from methodologies import catalogue_definition, catalogue_ids

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "indexapp.settings")
application = get_wsgi_application()

# Load the views and the catalogue now, or the first visitor to each process would wait for them.
import_module(settings.ROOT_URLCONF)
for _index_id in catalogue_ids():
    catalogue_definition(_index_id)
# All that stays for good. Looking through it for garbage would add 100 ms to one request in every few.
gc.freeze()
