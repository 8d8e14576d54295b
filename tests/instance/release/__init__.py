"""Checks that are too slow for pytest. `.ci/run` runs each as `python -m tests.instance.release.NAME`."""

import os

import django

# They never reach the instance, database or broker that the shell points to.
for name in list(os.environ):
    if name in ("DATABASE_URL", "CELERY_BROKER_URL", "PYTHONPATH") or name.startswith("INDEXDESK_"):
        del os.environ[name]
os.environ["DJANGO_SETTINGS_MODULE"] = "indexapp.settings"
django.setup()
