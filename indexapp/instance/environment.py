"""Reads settings from environment variables, and refuses values that make no sense."""

import os
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

import dj_database_url

from indexapp.instance.errors import InstanceError
from indexapp.instance.home import Home
from indexapp.instance.postgres import embedded_url, external_url


def positive_integer(name: str, default: int) -> int:
    text = os.environ.get(name) or str(default)
    if not text.isdecimal() or int(text) < 1:
        raise InstanceError(f"{name} must be a whole number of 1 or more, not {text!r}.")
    return int(text)


def one_of(name: str, *choices: str) -> str:
    """The first choice is the default."""
    text = os.environ.get(name) or choices[0]
    if text not in choices:
        raise InstanceError(f"{name} must be one of {', '.join(choices)}, not {text!r}.")
    return text


def secret_key() -> str | None:
    key = os.environ.get("INDEXDESK_SECRET_KEY") or None
    if key and len(key) < 50:
        raise InstanceError("INDEXDESK_SECRET_KEY must have at least 50 characters. Try `openssl rand -hex 32`.")
    return key


def comma_separated(name: str) -> list[str]:
    return [word.strip() for word in os.environ.get(name, "").split(",") if word.strip()]


def database(home: Home) -> dj_database_url.DBConfig:
    url = external_url() or embedded_url(home)
    if not url.startswith(("postgres://", "postgresql://")):
        raise InstanceError("DATABASE_URL must name a PostgreSQL database: postgresql://USER:PASSWORD@HOST/NAME.")
    return dj_database_url.parse(url, conn_max_age=600, conn_health_checks=True)


def broker_url(database: Mapping[str, Any]) -> str:
    """CELERY_BROKER_URL, or else the application's own database."""
    names = {"HOST": "host", "PORT": "port", "NAME": "dbname", "USER": "user", "PASSWORD": "password"}
    parameters = {name: database[key] for key, name in names.items() if database.get(key)}
    query = urlencode(parameters | database.get("OPTIONS", {}))
    return os.environ.get("CELERY_BROKER_URL") or f"database+postgresql+psycopg:///?{query}"
