"""One settings file, driven by the environment. With nothing set, it suits a laptop."""

from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import dj_database_url
import django_stubs_ext

from riskweb import languages
from riskweb.config import environment, logs
from riskweb.config.mail_url import mail_settings
from riskweb.config.paths import RESOURCES, data_folder
from riskweb.config.secret import stored_secret_key

django_stubs_ext.monkeypatch()

ALLOWED_HOSTS = environment.public_hosts() or ["127.0.0.1", "localhost"]
IS_PUBLIC = bool(environment.public_hosts())
# For links in mail, which must not trust a request's Host. `riskweb serve` fills in its own.
SITE_URL = environment.text("RISKWEB_URL").rstrip("/")
if IS_PUBLIC:
    environment.require_fit_for_public()
    SITE_URL = SITE_URL or f"https://{ALLOWED_HOSTS[0].lstrip('.')}"
    # A proxy may drop the port from Host, which the browser's Origin has.
    CSRF_TRUSTED_ORIGINS = [SITE_URL]
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = environment.whole_number("RISKWEB_HSTS_SECONDS", 31_536_000, least=0)
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")

DATA_FOLDER = data_folder()
DATA_FOLDER.mkdir(parents=True, exist_ok=True, mode=0o700)
# An upload passes through here on its way into the database.
FILE_UPLOAD_TEMP_DIR = DATA_FOLDER / "uploads"
FILE_UPLOAD_TEMP_DIR.mkdir(exist_ok=True)
FILE_UPLOAD_HANDLERS = [
    "django.core.files.uploadhandler.MemoryFileUploadHandler",
    "riskweb.operations.upload_handlers.UnnamedTempFileHandler",
]

DEBUG = environment.text("RISKWEB_DEBUG") == "1"
SECRET_KEY = environment.text("RISKWEB_SECRET_KEY") or stored_secret_key(DATA_FOLDER)

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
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
    "riskweb.analyses",
    "riskweb.reports",
    "riskweb.studies",
    "riskweb.reviews",
    "riskweb.overview",
    "riskweb.api",
]
MIDDLEWARE = [
    "riskweb.ui.middleware.content_security_policy",
    "riskweb.operations.health.probes",
    "riskweb.operations.middleware.request_log",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "riskweb.operations.middleware.request_size_limit",
    "riskweb.ui.middleware.redirect_post_only",
    "riskweb.ui.double_submit.DoubleSubmitMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "riskweb.accounts.middleware.user_locale",
    "riskweb.ui.pending_forms.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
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
                "riskweb.ui.context_processors.site_context",
                "riskweb.reviews.notices.notices_context",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "riskweb.ui.templatetags.figures",
                "riskweb.ui.templatetags.form_keys",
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
if _url := environment.text("DATABASE_URL"):
    _database = dict(dj_database_url.parse(_url, conn_max_age=60, conn_health_checks=True))
if _database["ENGINE"].endswith("sqlite3"):
    _database["OPTIONS"] = _SQLITE_OPTIONS
else:
    # So that a server which has vanished is noticed within a minute.
    _database["OPTIONS"] = {
        "connect_timeout": 5,
        "keepalives_idle": 20,
        "keepalives_interval": 10,
        "keepalives_count": 3,
    } | _database.get("OPTIONS", {})
DATABASES = {"default": _database}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = "riskweb.accounts.lockout.lockout_parameters"
AXES_USERNAME_CALLABLE = "riskweb.accounts.lockout.lockout_username"
AXES_LOCKOUT_CALLABLE = "riskweb.accounts.lockout.lockout_response"
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
PASSWORD_RESET_TIMEOUT = 3 * 3600
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "projects"
LOGOUT_REDIRECT_URL = "sign-in"
# Cookies are shared between ports, so other local Django sites would sign the user out.
SESSION_COOKIE_NAME = "riskweb_session"
CSRF_COOKIE_NAME = "riskweb_csrf"
CSRF_FAILURE_VIEW = "riskweb.ui.pending_forms.csrf_failure"

LANGUAGE_CODE = "en"
LANGUAGES = list(languages.LANGUAGES.items())
LOCALE_PATHS = [languages.LOCALE]
FORMAT_MODULE_PATH = "riskweb.locale"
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
    "report": "riskweb.reports.services.make_report",
    "study": "riskweb.studies.runs.calculate",
    "study_report": "riskweb.studies.runs.make_report",
    "effects": "riskweb.reviews.calculations.effects_on_ratios",
    "recalculation": "riskweb.reviews.calculations.recalculation",
}

# The class that answers for each type of project, so that shared code need not tell them apart.
PROJECT_TYPES = {
    "project": "riskweb.project_types.site.SiteType",
    "study": "riskweb.project_types.study.StudyType",
}

# What each worker does about twice a minute.
PERIODIC_TASKS = [
    "riskweb.accounts.passwords.send_due",
    "riskweb.accounts.users.delete_expired_sessions",
    "riskweb.overview.tasks.wake_if_due",
    "riskweb.reviews.mail.send_due",
    "riskweb.runs.worker.heartbeat.delete_old_workers",
    "riskweb.runs.worker.parallel.delete_stray_parts",
]
WORKER_TIMEOUT = timedelta(seconds=environment.whole_number("RISKWEB_WORKER_SILENCE", 30))

SENDS_MAIL = bool(_mail_url := environment.text("EMAIL_URL"))
if SENDS_MAIL:
    vars().update(mail_settings(_mail_url, environment.text("RISKWEB_MAIL_FROM")))

REDIS_URL = environment.redis_url()
CELERY_BROKER_URL = REDIS_URL or "memory://localhost"
_REDIS_TRANSPORT = {
    # A request must not wait for a broker that is away.
    "max_retries": 0,
    "socket_connect_timeout": 1,
    "socket_timeout": 2,
    # An acknowledgement that cannot reach Redis would block the worker's slot for good.
    # None is needed there, since the run table remembers the work.
    "ack_emulation": False,
}
CELERY_BROKER_TRANSPORT_OPTIONS = _REDIS_TRANSPORT if REDIS_URL else {"polling_interval": 0.05}
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_IMPORTS = [
    "riskweb.runs.tasks",
    "riskweb.runs.worker.heartbeat",
    "riskweb.reviews.mail",
    "riskweb.accounts.passwords",
    "riskweb.overview.tasks",
]
# So that a busy worker holds no message back from an idle one.
CELERY_TASK_ACKS_LATE = True
# A run stops itself after an hour. This is for one that hangs; only the prefork pool enforces it.
CELERY_TASK_TIME_LIMIT = 3900
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False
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
API_REQUESTS_A_MINUTE = environment.whole_number("RISKWEB_API_RATE", 3000)
REST_FRAMEWORK = {
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "riskweb.api.errors.exception_handler",
    "SCHEMA_COERCE_PATH_PK": False,
    # Escape all but ASCII: an error may echo a lone surrogate, which UTF-8 cannot encode.
    "UNICODE_JSON": False,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Riskweb API",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SORT_OPERATIONS": False,
    "SORT_OPERATION_PARAMETERS": False,
    "POSTPROCESSING_HOOKS": ["riskweb.api.openapi.postprocess_schema"],
}

LOGGING = (
    logs.configuration(environment.one_of("RISKWEB_LOG", "json", "plain"), "INFO")
    if IS_PUBLIC or environment.text("RISKWEB_LOG")
    else logs.configuration("plain", "WARNING")
)
