"""The Celery application. Start a worker with `indexdesk serve worker QUEUE`."""

import os

from celery import Celery
from kombu.transport import TRANSPORT_ALIASES

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "indexapp.settings")
TRANSPORT_ALIASES["database"] = "indexapp.core.jobs.transport:Transport"

app = Celery("indexapp", include=["indexapp.core.jobs.worker"])
app.config_from_object("django.conf:settings", namespace="CELERY")
