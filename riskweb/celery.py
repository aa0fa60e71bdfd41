"""The Celery application."""

import logging
import os
from typing import Any

from celery import Celery, signals
from kombu.exceptions import OperationalError
from redis.exceptions import RedisError

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "riskweb.settings")

app = Celery("riskweb")
app.config_from_object("django.conf:settings", namespace="CELERY")

logger = logging.getLogger(__name__)


@signals.setup_logging.connect
def _keep_djangos_logging(**_details: Any) -> None:
    """Do nothing: Celery replaces the logging set-up unless this signal has a receiver."""


def notify_worker(task: str) -> bool:
    """Send a message that wakes a worker. Returns False if the broker cannot be reached.

    The database says what is to be done, so a lost message loses no work.
    """
    try:
        app.send_task(task, retry=False, ignore_result=True)
    except (OperationalError, RedisError) as error:
        logger.warning("Work waits, because the broker cannot be reached: %s", error)
        return False
    return True
