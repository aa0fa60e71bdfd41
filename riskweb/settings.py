"""One settings file, driven by the environment. With nothing set, it suits a laptop."""

import os
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import dj_database_url
import django_stubs_ext

from riskweb.mail_url import mail_settings
from riskweb.paths import RESOURCES, data_folder
from riskweb.secret import stored_secret_key

django_stubs_ext.monkeypatch()

DATA_FOLDER = data_folder()
DATA_FOLDER.mkdir(parents=True, exist_ok=True, mode=0o700)

DEBUG = os.environ.get("RISKWEB_DEBUG") == "1"
SECRET_KEY = os.environ.get("RISKWEB_SECRET_KEY") or stored_secret_key(DATA_FOLDER)
ALLOWED_HOSTS = ["127.0.0.1", "localhost"]

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "riskweb.ui",
    "riskweb.accounts",
    "riskweb.events",
    "riskweb.catalogue",
    "riskweb.projects",
    "riskweb.runs",
    "riskweb.imports",
    "riskweb.questions",
    "riskweb.reports",
    "riskweb.reviews",
    "riskweb.overview",
    "riskweb.api",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "riskweb.ui.middleware.content_security_policy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "riskweb.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [RESOURCES / "templates"],
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "riskweb.reviews.notices.for_every_page",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "riskweb.ui.templatetags.figures",
            ],
        },
    }
]

_SQLITE_OPTIONS = {
    # A deferred transaction that later writes fails at once if another writer is active.
    "transaction_mode": "IMMEDIATE",
    "init_command": "PRAGMA journal_mode=WAL",
    "timeout": 60,
}
_database: dict[str, Any] = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": DATA_FOLDER / "riskweb.sqlite3",
}
if _url := os.environ.get("DATABASE_URL"):
    _database = dict(dj_database_url.parse(_url, conn_max_age=60, conn_health_checks=True))
if _database["ENGINE"].endswith("sqlite3"):
    _database["OPTIONS"] = _SQLITE_OPTIONS
DATABASES = {"default": _database}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "projects"
LOGOUT_REDIRECT_URL = "sign-in"
# Cookies are shared between ports, so other local Django sites would sign the user out.
SESSION_COOKIE_NAME = "riskweb_session"
CSRF_COOKIE_NAME = "riskweb_csrf"

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English")]
TIME_ZONE = "UTC"
USE_TZ = True

# Found without importing plotly, which is slow to import.
_plotly = find_spec("plotly")
_plotly_data = Path(str(_plotly and _plotly.origin)).parent / "package_data"
STATIC_URL = "/static/"
STATICFILES_DIRS = [RESOURCES / "static", ("plotly", _plotly_data)]
WHITENOISE_USE_FINDERS = True

DATA_UPLOAD_MAX_MEMORY_SIZE = 20_000_000
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

# What a worker calls for each kind of run, with the run and a function that reports progress.
RUN_KINDS = {
    "monte_carlo": "riskweb.runs.tasks.monte_carlo",
    "sensitivity": "riskweb.runs.tasks.sensitivity",
    "import": "riskweb.imports.preview.prepare",
    "report": "riskweb.reports.services.make",
    "effects": "riskweb.reviews.calculations.effects_on_ratios",
    "recalculation": "riskweb.reviews.calculations.recalculation",
}

# For links in mail. `riskweb serve` fills in its own address.
SITE_URL = os.environ.get("RISKWEB_URL", "").rstrip("/")
SENDS_MAIL = bool(os.environ.get("EMAIL_URL"))
if SENDS_MAIL:
    vars().update(mail_settings(os.environ["EMAIL_URL"], os.environ.get("RISKWEB_MAIL_FROM", "")))

REDIS_URL = os.environ.get("REDIS_URL")
CELERY_BROKER_URL = REDIS_URL or "memory://localhost"
CELERY_BROKER_TRANSPORT_OPTIONS = {} if REDIS_URL else {"polling_interval": 0.05}
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_IMPORTS = ["riskweb.runs.tasks", "riskweb.reviews.mail"]
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1

# Only the counts of API requests are kept here, shared between servers where there is Redis.
if REDIS_URL:
    CACHES = {
        "default": {
            "BACKEND": "django.core.cache.backends.redis.RedisCache",
            "LOCATION": REDIS_URL,
            "OPTIONS": {"socket_timeout": 1, "socket_connect_timeout": 1},
        }
    }
API_REQUESTS_A_MINUTE = int(os.environ.get("RISKWEB_API_RATE", "3000"))
REST_FRAMEWORK = {
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "riskweb.api.problems.answer",
    "SCHEMA_COERCE_PATH_PK": False,
    # Half a character in a faulty key could not be encoded otherwise.
    "UNICODE_JSON": False,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Riskweb API",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SORT_OPERATIONS": False,
    "SORT_OPERATION_PARAMETERS": False,
    "POSTPROCESSING_HOOKS": ["riskweb.api.openapi.completed"],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
}
