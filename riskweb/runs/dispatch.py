"""Waking a worker for a run, and waking one again when the first is lost."""

import logging
from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone
from kombu.exceptions import OperationalError

from riskweb.runs.models import ACTIVE, Failure, Run, Status
from riskweb.runs.tasks import execute

MAX_ATTEMPTS = 3
SILENCE = timedelta(minutes=2)
"""After this long without a word, a message or a worker counts as lost."""

logger = logging.getLogger(__name__)


def send(run_id: int) -> None:
    try:
        execute.apply_async((run_id,), retry=False)
    except OperationalError as error:
        logger.warning("Run %s waits, because the broker cannot be reached: %s", run_id, error)


def recover(runs: QuerySet[Run] | None = None, *, all_workers_lost: bool = False) -> None:
    """Queue silent runs again. A second message is harmless: only one worker can claim a run."""
    now = timezone.now()
    lost = (Run.objects.all() if runs is None else runs).filter(status__in=ACTIVE)
    if not all_workers_lost:
        lost = lost.filter(heard_at__lt=now - SILENCE)
    for pk, attempt in lost.values_list("pk", "attempt"):
        run = lost.filter(pk=pk, attempt=attempt)
        if attempt >= MAX_ATTEMPTS:
            Run.objects.filter(pk__in=run.values("pk")).end(Status.FAILED, failure=Failure.LOST)
        elif run.update(status=Status.QUEUED, progress=0, heard_at=now):
            send(pk)
