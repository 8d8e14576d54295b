"""The `indexdesk` command: `up`, and Django's management commands with the instance's database at hand."""

import os
import sys
import warnings

import django
from django.core.management import execute_from_command_line, get_commands

from indexapp.instance.errors import InstanceError
from indexapp.instance.home import Home
from indexapp.instance.locks import is_held
from indexapp.instance.postgres import embedded_database, external_url
from indexapp.instance.schema import migrate

WITHOUT_DATABASE = {"check", "collectstatic", "diffsettings", "findstatic", "makemigrations", "spectacular"}
ABOUT_MIGRATIONS = {"backup", "restore", "migrate", "showmigrations", "sqlmigrate"}
# Django's own commands for people know nothing of roles or the audit log.
REPLACED = {"createsuperuser": "adduser NAME --role admin", "changepassword": "resetpassword NAME"}


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "indexapp.settings"
    try:
        _run(sys.argv)
    except InstanceError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)


def _run(argv: list[str]) -> None:
    command = argv[1] if len(argv) > 1 else "help"
    if command == "up":
        from indexapp.instance.up import main as up

        up(argv[2:])
        return
    if command == "serve":
        from indexapp.instance.single import main as serve

        serve(argv[2:])
        return

    if command in REPLACED:
        raise InstanceError(f"Use `{REPLACED[command]}` instead.")
    if argv[1:] in ([], ["help"], ["--help"], ["-h"]):
        print("`up [--port N] [--data DIR | --empty]` runs the whole instance.")
        print("`serve web | worker QUEUE | beat` runs one process of it, for production.")

    django.setup()
    needs_database = command in get_commands().keys() - WITHOUT_DATABASE and not {"-h", "--help"} & set(argv)
    if external_url() or not needs_database:
        # makemigrations looks at the database when there is one, and does not need it.
        warnings.filterwarnings("ignore", "Got an error checking a consistent migration history")
        execute_from_command_line(argv)
        return

    home = Home.from_environment()
    with embedded_database(home):
        if command not in ABOUT_MIGRATIONS and not is_held(home.lock("up")):
            migrate()
        execute_from_command_line(argv)
