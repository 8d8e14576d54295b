"""`python -m tests.instance.stored` stores an instance of this version. Never rewrite that of a past release."""

import json
import os
import sys
import tempfile

import django
from django.apps import apps
from django.conf import settings
from django.db import connection

import methodologies
from indexapp.instance import backups
from indexapp.instance.home import Home
from indexapp.instance.postgres import embedded_database
from indexapp.instance.schema import migrate
from tests.instance.stored import FOLDER, digest

# Django's own tables, and the record of the demo's generated data.
NOT_FILLED_BY_USERS = {"auth", "contenttypes", "sessions", "demo"}
# Made again from other tables.
DERIVED = {"indices_gatheredlog"}


def tables():
    found = {}
    for model in apps.get_models(include_auto_created=True):
        if model._meta.app_label not in NOT_FILLED_BY_USERS and model._meta.db_table not in DERIVED:
            key, rows = model._meta.pk.column, model._base_manager
            columns = [key, *(field.column for field in model._meta.concrete_fields if field.column != key)]
            last = rows.order_by("pk").values_list("pk", flat=True).last()
            stored = digest(model._meta.db_table, columns, last)
            found[model._meta.db_table] = {"columns": " ".join(columns), "last_key": last, "rows": stored}
    return found


def store():
    from indexapp.core import audit_chain
    from indexapp.distribution.models import PublishedFile
    from indexapp.rebalances.models import Run
    from tests.instance.stored.story import PASSWORD, tell

    token, pages = tell()
    filled = tables()
    if empty := [name for name, table in filled.items() if table["last_key"] is None]:
        sys.exit(f"The story leaves these tables empty; add to it: {', '.join(empty)}")
    manifest = {
        "password": PASSWORD,
        "client_token": token,
        "audit_head": audit_chain.head(),
        "pages": pages,
        "runs": dict(Run.objects.order_by("pk").values_list("pk", "result_hash")),
        "files": dict(PublishedFile.objects.order_by("pk").values_list("pk", "sha256")),
        "tables": filled,
    }
    backup = FOLDER / f"{methodologies.__version__}.backup"
    backup.unlink(missing_ok=True)
    backups.dump_to(backup)
    backup.with_suffix(".json").write_text(json.dumps(manifest, indent=1) + "\n")
    print(f"Wrote {backup}: {len(filled)} tables, {backup.stat().st_size:,} bytes.")


with tempfile.TemporaryDirectory() as folder:
    for name in [name for name in os.environ if name.startswith("INDEXDESK_") or name == "DATABASE_URL"]:
        del os.environ[name]
    os.environ.update(INDEXDESK_HOME=folder, CELERY_BROKER_URL="memory://", DJANGO_SETTINGS_MODULE="indexapp.settings")
    django.setup()
    settings.EMAIL_BACKEND, settings.SMTP_SERVER = "django.core.mail.backends.locmem.EmailBackend", {"host": "unused"}
    settings.DEFAULT_FROM_EMAIL = "desk@indexdesk.example"
    with embedded_database(Home.from_environment()):
        migrate()
        store()
        connection.close()
