"""A backup is one archive of pg_dump's custom format. The database holds all that an instance knows."""

import os
import subprocess
import tempfile
from pathlib import Path

from django.db import OperationalError, connection
from django.db.migrations.loader import MigrationLoader
from psycopg.conninfo import make_conninfo

from indexapp.instance.errors import InstanceError
from indexapp.instance.programs import installed_programs
from indexapp.instance.schema import migrate

# Job rows stand in for the broker's messages, and nobody should be signed in to a copy.
_LEFT_OUT = (
    "--exclude-table=kombu_*",
    "--exclude-table=*_id_sequence",
    "--exclude-table-data=core_submission",
    "--exclude-table-data=django_session",
)
_PORTABLE = ("--no-owner", "--no-privileges")


def dump(file: Path | None = None) -> None:
    """One moment of the database, while work goes on. With no file, to standard output."""
    if "django_migrations" not in _tables():
        raise InstanceError("This database holds no instance of Index Desk, so there is nothing to back up.")
    target = [f"--file={file}"] if file else []
    _run("pg_dump", _database(), "--format=custom", *_LEFT_OUT, *target, failure="The backup failed.", capture=False)


def dump_to(file: Path) -> None:
    """The file appears whole or not at all, readable by its owner alone, and never replaces another."""
    if os.path.lexists(file):
        raise InstanceError(f"{file} exists already. Choose another name.")
    try:
        with tempfile.NamedTemporaryFile(dir=file.parent, prefix=f".{file.name}.", delete=False) as draft:
            try:
                dump(Path(draft.name))
                Path(draft.name).rename(file)
            finally:
                Path(draft.name).unlink(missing_ok=True)
    except OSError as error:
        raise InstanceError(f"Cannot write {file}: {error.strerror}.") from error


def restore(file: Path, name: str) -> None:
    """Into an empty database, in one transaction; then apply the migrations that the backup lacks."""
    if _tables():
        raise InstanceError(
            "This database is not empty, and a restore never overwrites. "
            "Set INDEXDESK_HOME to a new folder, or DATABASE_URL to a new database."
        )
    _require_known_format(file.resolve(), name)
    options = (_database(), "--single-transaction", *_PORTABLE)
    _run("pg_restore", *options, str(file.resolve()), failure=f"Nothing was restored from {name}.")
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")
    migrate()


def _require_known_format(file: Path, name: str) -> None:
    listing = ("--data-only", "--table=django_migrations", "--file=-", str(file))
    lines = _run("pg_restore", *listing, failure=f"{name} cannot be read as a backup.").decode().splitlines()
    applied = {(row[1], row[2]) for line in lines if len(row := line.split("\t")) == 4}
    if ("rebalances", "0001_initial") not in applied:
        raise InstanceError(f"{name} is not a backup of Index Desk.")
    known = MigrationLoader(None).disk_migrations
    if unknown := sorted(".".join(each) for each in applied if each not in known):
        raise InstanceError(f"{name} comes from a later release, with the migration {unknown[0]}. Upgrade first.")


def _tables() -> list[str]:
    try:
        return connection.introspection.table_names()
    except OperationalError as error:
        raise InstanceError(f"Cannot use the database: {error}") from error


def _database() -> str:
    """Without the password, which other users could read on a command line."""
    settings = connection.settings_dict
    names = {"HOST": "host", "PORT": "port", "NAME": "dbname", "USER": "user"}
    given = {name: settings[key] for key, name in names.items() if settings[key]} | settings["OPTIONS"]
    return f"--dbname={make_conninfo(**{name: value for name, value in given.items() if name != 'password'})}"


def _run(program: str, *arguments: str, failure: str, capture: bool = True) -> bytes:
    path = Path(os.environ.get("INDEXDESK_POSTGRES_BIN") or installed_programs()) / program
    password = connection.settings_dict["PASSWORD"] or connection.settings_dict["OPTIONS"].get("password")
    try:
        result = subprocess.run(
            [path, "--no-password", *arguments],
            env=os.environ | ({"PGPASSWORD": password} if password else {}),
            stdout=subprocess.PIPE if capture else None,
            stderr=subprocess.PIPE,
            check=False,
        )
    except OSError as error:
        raise InstanceError(f"{failure} Cannot run {path}: {error.strerror}.") from error
    if result.returncode:
        raise InstanceError(f"{failure}\n{result.stderr.decode(errors='replace').strip()}")
    return result.stdout or b""
