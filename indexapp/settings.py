"""Settings for every kind of deployment; docs/operations.md lists the variables. Importing them writes nothing."""

import functools
import os
from typing import Any

import django_stubs_ext
from django.conf import global_settings
from django.utils.functional import lazy

from indexapp.core import logs, security
from indexapp.distribution import smtp
from indexapp.instance import environment
from indexapp.instance.home import ASSETS_ROOT, Home

django_stubs_ext.monkeypatch()

_home = Home.from_environment()

APPROVAL_QUORUM = environment.positive_integer("INDEXDESK_APPROVAL_QUORUM", default=1)
LOCKOUT_ATTEMPTS = environment.positive_integer("INDEXDESK_LOCKOUT_ATTEMPTS", default=5)
LOCKOUT_MINUTES = environment.positive_integer("INDEXDESK_LOCKOUT_MINUTES", default=15)
API_REQUESTS_A_MINUTE = environment.positive_integer("INDEXDESK_API_REQUESTS_A_MINUTE", default=60_000)
FIRST_BACKTESTS = environment.one_of("INDEXDESK_FIRST_BACKTESTS", "true", "false") == "true"
SMTP_SERVER, DEFAULT_FROM_EMAIL = smtp.from_environment()

DEBUG = False
SECRET_KEY = environment.secret_key() or lazy(functools.cache(_home.secret_key), str)()
ALLOWED_HOSTS = ["127.0.0.1", "localhost", *environment.comma_separated("INDEXDESK_ALLOWED_HOSTS")]
CSRF_TRUSTED_ORIGINS = [f"https://{host}" for host in environment.comma_separated("INDEXDESK_ALLOWED_HOSTS")]
CONTENT_SECURITY_POLICY = security.POLICY
if environment.one_of("INDEXDESK_BEHIND_TLS", "false", "true") == "true":
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.humanize",
    "django.contrib.postgres",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "indexapp.core",
    "indexapp.accounts",
    "indexapp.instance",
    "indexapp.signing",
    "indexapp.marketdata",
    "indexapp.indices",
    "indexapp.rebalances",
    "indexapp.whatifs",
    "indexapp.replay",
    "indexapp.quality",
    "indexapp.distribution",
    "indexapp.corrections",
    "indexapp.controversies",
    "indexapp.classification",
    "indexapp.calendars",
    "indexapp.closes",
    "indexapp.volatility",
    "indexapp.desk",
    "indexapp.demo",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "indexapp.core.logs.request_log",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "indexapp.core.bodies.BodyLimitMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "indexapp.distribution.middleware.DownloadLogMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "indexapp.core.submissions.middleware.ActOnceMiddleware",
    "indexapp.accounts.middleware.SignInRequiredMiddleware",
    "indexapp.accounts.middleware.PasswordChangeMiddleware",
    "indexapp.core.refusals.wrong_method_middleware",
    "indexapp.core.far_dates.middleware",
    "indexapp.indices.installation.one_look_middleware",
]
# The preview of an upload has a field for each column and unmatched identifier of each file.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 15_000
FILE_UPLOAD_HANDLERS = ["indexapp.core.bodies.FileSizeLimit", *global_settings.FILE_UPLOAD_HANDLERS]
ROOT_URLCONF = "indexapp.urls"
WSGI_APPLICATION = "indexapp.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_ROOT / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "indexapp.core.context.instance",
            ]
        },
    }
]

DATABASES = {"default": environment.database(_home)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

TIME_ZONE = "UTC"
USE_TZ = True
USE_I18N = False

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
CSRF_FAILURE_VIEW = "indexapp.accounts.views.sessions.old_page"
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "login"
# Browsers share cookies between the ports of a host, so two instances would sign each other out.
_cookie_prefix = os.environ.get("INDEXDESK_COOKIE_PREFIX") or f"indexdesk-{_home.fingerprint[:8]}"
SESSION_COOKIE_NAME = f"{_cookie_prefix}-session"
CSRF_COOKIE_NAME = f"{_cookie_prefix}-csrf"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_ROOT / "static"]
STATICFILES_FINDERS = [
    "django.contrib.staticfiles.finders.FileSystemFinder",
    "django.contrib.staticfiles.finders.AppDirectoriesFinder",
    "indexapp.core.finders.PlotlyFinder",
]
# `indexdesk up` serves compressed copies from a folder; without one, files are served from where they are.
STATIC_ROOT = os.environ.get("INDEXDESK_STATIC_ROOT") or None
WHITENOISE_USE_FINDERS = STATIC_ROOT is None

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "indexapp.accounts.authentication.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["indexapp.accounts.throttling.TokenThrottle"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["indexapp.core.parsers.JSONParser"],
    "DEFAULT_PAGINATION_CLASS": "indexapp.core.pagination.Pagination",
    "DEFAULT_SCHEMA_CLASS": "indexapp.core.schema.Schema",
    "EXCEPTION_HANDLER": "indexapp.core.api.exception_handler",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Index Desk API",
    "DESCRIPTION": "Indices, rebalances and published files. Send `Authorization: Bearer TOKEN`.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    # A page cannot set the session's cookie, so the API browser's box for it could never work.
    "AUTHENTICATION_WHITELIST": ["indexapp.accounts.authentication.BearerAuthentication"],
    "POSTPROCESSING_HOOKS": ["drf_spectacular.hooks.postprocess_schema_enums", "indexapp.core.api.with_refusals"],
    "ENUM_NAME_OVERRIDES": {
        "FileKindEnum": "indexapp.distribution.models.FileKind",
        "ExceptionKindEnum": "indexapp.rebalances.models.CommitteeException.Kind",
        "EventKindEnum": "indexapp.rebalances.models.EVENT_KINDS",
    },
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": False, "validatorUrl": None},
}

CELERY_BROKER_URL = environment.broker_url(DATABASES["default"])
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
# For Redis. A broker that hangs must not hang a request. A message that outlasts the visibility timeout is delivered
# again, which is harmless: job rows decide what runs, and recover lost work long before that.
CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 3, "socket_timeout": 5, "visibility_timeout": 6 * 3600}
CELERY_TASK_DEFAULT_QUEUE = "default"
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_BEAT_SCHEDULE: dict[str, dict[str, Any]] = {
    "recover-jobs": {"task": "indexapp.recover_jobs", "schedule": 15, "options": {"expires": 15}},
    # It does nothing unless the date or the data has changed, so it can look often.
    "daily-close": {"task": "indexapp.daily_close", "schedule": 300, "options": {"expires": 300}},
    "vix-close": {"task": "indexapp.vix_close", "schedule": 300, "options": {"expires": 300}},
    "assess-backtests": {"task": "indexapp.assess_backtests", "schedule": 300, "options": {"expires": 300}},
    "prepare-drafts": {"task": "indexapp.prepare_drafts", "schedule": 120, "options": {"expires": 120}},
    "clear-submissions": {"task": "indexapp.clear_submissions", "schedule": 120, "options": {"expires": 120}},
    "reread-imports": {"task": "indexapp.reread_imports", "schedule": 120, "options": {"expires": 120}},
    "extend-demo": {"task": "indexapp.extend_demo", "schedule": 6 * 3600, "options": {"expires": 3600}},
}

LOGGING = logs.configuration(environment.one_of("INDEXDESK_LOG_LEVEL", "WARNING", "INFO", "ERROR"))
