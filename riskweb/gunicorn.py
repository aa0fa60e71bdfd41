"""The settings for `gunicorn --config python:riskweb.gunicorn`. Its flags override them."""

import gc
import os
import sys
from importlib import import_module
from typing import Any

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.urls import get_resolver

from riskweb.config import environment
from riskweb.config.process import raise_gc_threshold

raise_gc_threshold()
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "riskweb.settings")
try:
    environment.require_fit_for_public()
    workers = environment.whole_number("WEB_CONCURRENCY", 2)
    django.setup()
except ImproperlyConfigured as error:
    sys.exit(f"error: {error}")
except (OSError, ValueError) as error:
    sys.exit(f"error: RISKWEB_DATA or DATABASE_URL cannot be used. {error}")

wsgi_app = "riskweb.wsgi:application"
worker_class, threads = "gthread", 4
# Parsing the largest project file holds the interpreter for about a minute.
timeout = 300
preload_app = True
logconfig_dict = settings.LOGGING
control_socket_disable = True


def when_ready(_server: Any) -> None:
    """Import every view before the fork, so that workers share them and no first user waits."""
    get_resolver().check()
    import_module("scipy.optimize")
    # The collector would otherwise go through all those modules again and again.
    gc.freeze()
