"""All settings come from the environment. With none, everything lives in one data folder."""

from datetime import timedelta
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ

import languages
from config import __version__, environment
from config.data_folder import IS_CHECKOUT, PACKAGE_ROOT, data_folder, secret_key
from config.storage_url import bucket_options

django_stubs_ext.monkeypatch()
env = environ.Env()

DATA_DIR = data_folder()
ASSETS_DIR = PACKAGE_ROOT if IS_CHECKOUT else PACKAGE_ROOT / "config"
VERSION = __version__
DEBUG = env.bool("EMF_DEBUG", False)
SECRET_KEY = env.str("EMF_SECRET_KEY", "") or secret_key(DATA_DIR)

BASE_URL = environment.base_url()
_base = urlsplit(BASE_URL)
ALLOWED_HOSTS = [_base.hostname, "localhost", "127.0.0.1", "[::1]", *environment.allowed_hosts()]
TRUSTED_PROXIES = environment.trusted_proxies()
CSRF_TRUSTED_ORIGINS = [f"{_base.scheme}://{_base.netloc}"]
BEHIND_HTTPS = _base.scheme == "https"
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = BEHIND_HTTPS
if BEHIND_HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    # Asking for the browsers' preload list binds a whole domain for years, which is for its owner to decide.
    SILENCED_SYSTEM_CHECKS = ["security.W021"]

INSTALLED_APPS = [
    "config",
    "common",
    "accounts",
    "jobs",
    "limits.explorer",
    "assessments",
    "reports",
    "operations",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "django_otp.plugins.otp_static",
    "simple_history",
    "django_filters",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "accounts.language_choice.language_of_browser",
    "common.middleware.protective_headers",
    "django.middleware.common.CommonMiddleware",
    "common.admission.storable_text",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "common.admission.WholeBodies",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "accounts.language_choice.language_of_user",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_otp.middleware.OTPMiddleware",
    "accounts.middleware.current_membership",
    "accounts.middleware.second_step",
    "common.middleware.Conflicts",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "config.urls"
FORM_RENDERER = "common.forms.Renderer"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "common.templatetags.design",
                "common.templatetags.language",
                "limits.explorer.tags",
                "assessments.mistakes.tags",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.messages.context_processors.messages",
                "common.outages.disk_notice",
            ],
        },
    }
]

_database: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(DATA_DIR / "ledger.sqlite3")}
_database = environment.database() or _database
if _database["ENGINE"].endswith("sqlite3"):
    _database["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA secure_delete=ON",
    }
else:
    _database["ENGINE"] = "common.postgresql"
    _database.setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
DATABASES = {"default": _database | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

MEDIA_ROOT = DATA_DIR / "files"  # never served directly: each download is a view with a permission check
BUCKET = bucket_options(env.str("EMF_STORAGE_URL", ""))
STORAGES = {
    "default": {
        "BACKEND": "common.bucket.BucketStorage" if BUCKET else "common.storage.DurableStorage",
        "OPTIONS": BUCKET,
    },
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
WHITENOISE_USE_FINDERS = True
REQUEST_MEMORY_MB = environment.whole_number("EMF_REQUEST_MEMORY_MB", 0)  # 0: found out by `common.capacity`
DATA_UPLOAD_MAX_MEMORY_SIZE = 20_000_000  # the text of a form
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_USERNAME_CALLABLE = "accounts.sign_in.attempted_email"
AXES_CLIENT_IP_CALLABLE = "accounts.addresses.client_address"
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
AXES_RESET_ON_SUCCESS = True
AXES_VERBOSE = False
AXES_DISABLE_ACCESS_LOG = True  # nothing reads it, and it would keep network addresses for ever
OTP_TOTP_ISSUER = "EMF Ledger"

LANGUAGE_CODE = languages.locale_of(languages.ENGLISH)
LANGUAGES = [(languages.locale_of(code), name) for code, name in languages.NAMES.items()]
LOCALE_PATHS = [languages.FOLDER]
TIME_ZONE = environment.time_zone()

MAIL_IS_SET_UP = bool(env.str("EMAIL_URL", ""))
globals().update(environment.mail_server())
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = environment.sender() or f"emf-ledger@{_base.hostname}"

API_REQUESTS_A_MINUTE = environment.whole_number("EMF_API_REQUESTS_A_MINUTE", 6000)
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["accounts.bearer.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["common.api.BoundedJSONParser"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "common.api.AnyAccept",
    "DEFAULT_PAGINATION_CLASS": "common.paging.Paging",
    "DEFAULT_THROTTLE_CLASSES": ["common.api.RateLimit"],
    "DEFAULT_SCHEMA_CLASS": "common.schema.Schema",
    "EXCEPTION_HANDLER": "common.refusals.handle_error",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "EMF Ledger API",
    "DESCRIPTION": "Send `Authorization: Bearer TOKEN` with each request. A token belongs to one organisation.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
    "POSTPROCESSING_HOOKS": [],
}

REDIS_URL = environment.redis_url()
QUEUE_DIR = DATA_DIR / "queue"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if REDIS_URL:
    CELERY_BROKER_URL = REDIS_URL
    CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 2, "socket_timeout": 5, "max_retries": 0}
else:
    CELERY_BROKER_URL = "folder://localhost//"  # Kombu warns unless it is given a host
    CELERY_BROKER_TRANSPORT = "jobs.folder_queue:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {"folder": str(QUEUE_DIR)}
# Installations that share a Redis must not take each other's jobs.
CELERY_TASK_DEFAULT_QUEUE = f"emf-{Path(_database['NAME']).stem}"
LONG_JOBS_QUEUE = f"long-{CELERY_TASK_DEFAULT_QUEUE}"
CELERY_TASK_ROUTES = {"assessments.refresh_results": {"queue": LONG_JOBS_QUEUE}}
CELERY_TASK_IGNORE_RESULT = CELERY_TASK_ACKS_LATE = True
CELERY_TASK_PUBLISH_RETRY = CELERY_WORKER_ENABLE_REMOTE_CONTROL = CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_MAX_TASKS_PER_CHILD = 1000
CELERY_WORKER_MAX_MEMORY_PER_CHILD = 600_000  # kB; WeasyPrint keeps what it has used
CELERY_TASK_SOFT_TIME_LIMIT = 900
CELERY_TASK_TIME_LIMIT = 960
CELERY_BEAT_SCHEDULE = {
    "refresh": {"task": "assessments.refresh_results", "schedule": 300, "options": {"expires": 300}},
    "tidy": {"task": "assessments.discard_old_imports", "schedule": 3600, "options": {"expires": 3600}},
    "exports": {"task": "operations.delete_expired_exports", "schedule": 600, "options": {"expires": 600}},
    "finish": {"task": "operations.finish_interrupted_steps", "schedule": 600, "options": {"expires": 600}},
    "sessions": {"task": "accounts.forget_sessions", "schedule": 3600, "options": {"expires": 3600}},
    "digest": {"task": "assessments.digest", "schedule": 3600, "options": {"expires": 3600}},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "fontTools": {"level": "ERROR"},
    },
}
