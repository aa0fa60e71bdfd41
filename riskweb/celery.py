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
    """Celery replaces it unless somebody listens here."""


def notify_worker(task: str) -> bool:
    """A message carries nothing: the database says what is to do, so losing one loses no work."""
    try:
        app.send_task(task, retry=False, ignore_result=True)
    except (OperationalError, RedisError) as error:
        logger.warning("Work waits, because the broker cannot be reached: %s", error)
        return False
    return True
