import os
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "indexapp.settings")
application = get_wsgi_application()

# Load the views now, or the first visitor to each process would wait for them.
import_module(settings.ROOT_URLCONF)
