"""Waking a worker for a run, and waking one again when the first is lost."""

import logging
import uuid
from datetime import timedelta

from django.db.models import F, Q
from django.utils import timezone

from riskweb import celery
from riskweb.runs.models import Failure, Run, Status, Worker, WorkerState

TASK = "riskweb.run"
MAX_ATTEMPTS = 3
SILENCE = timedelta(minutes=10)
"""After this long without its leader's heartbeat a run is lost, even though its worker lives."""

logger = logging.getLogger(__name__)


def wake(workers: int = 1) -> None:
    for _ in range(workers):
        if not celery.wake(TASK):
            return


def recover(*, all_workers_lost: bool = False) -> None:
    """Queue again what was being worked on by somebody who is gone."""
    stopped = Worker.objects.filter(state=WorkerState.STOPPING)
    for worker in stopped.exclude(pk__in=Worker.objects.alive()).values_list("pk", flat=True):
        hand_back(worker)
    lost = Run.objects.filter(status=Status.RUNNING)
    if not all_workers_lost:
        is_orphan = Q(worker__isnull=False) & ~Q(worker__in=Worker.objects.alive().values("pk"))
        lost = lost.filter(is_orphan | Q(heard_at__lt=timezone.now() - SILENCE))
    for pk, attempt in lost.values_list("pk", "attempt"):
        give_up_on(pk, attempt)


def hand_back(worker: uuid.UUID) -> None:
    """Queue again the runs of a worker that was told to stop, which is no fault of theirs."""
    Run.objects.filter(worker=worker, status=Status.RUNNING).queue_again()


def give_up_on(run_id: int, attempt: int) -> None:
    """Whoever notices first counts the loss. If the worker was only slow, it can write no more."""
    run, fields = Run.objects.held(run_id, attempt), {"fields": {"run_id": run_id}}
    if run.filter(losses__lt=MAX_ATTEMPTS - 1).queue_again(losses=F("losses") + 1):
        logger.warning("A run lost its worker, and is queued again", extra=fields)
        wake()
    elif run.end(Status.FAILED, failure=Failure.LOST, losses=MAX_ATTEMPTS):
        logger.error("A run keeps losing its worker, and has failed", extra=fields)
