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
RUN_TIMEOUT = timedelta(minutes=10)
"""After this long without its leader's heartbeat a run is lost, even though its worker lives."""

logger = logging.getLogger(__name__)


def notify_workers(workers: int = 1) -> None:
    for _ in range(workers):
        if not celery.notify_worker(TASK):
            return


def recover_lost_runs(*, all_workers_lost: bool = False) -> None:
    """Queue again what was being worked on by somebody who is gone."""
    stopped = Worker.objects.filter(state=WorkerState.STOPPING)
    for worker in stopped.exclude(pk__in=Worker.objects.alive()).values_list("pk", flat=True):
        requeue_runs_of(worker)
    lost = Run.objects.filter(status=Status.RUNNING)
    if not all_workers_lost:
        is_orphan = Q(worker__isnull=False) & ~Q(worker__in=Worker.objects.alive().values("pk"))
        lost = lost.filter(is_orphan | Q(heard_at__lt=timezone.now() - RUN_TIMEOUT))
    for pk, attempt in lost.values_list("pk", "attempt"):
        requeue_or_fail(pk, attempt)


def requeue_runs_of(worker: uuid.UUID) -> None:
    """Queue again the runs of a worker that was told to stop, which is no fault of theirs."""
    Run.objects.filter(worker=worker, status=Status.RUNNING).requeue()


def requeue_or_fail(run_id: int, attempt: int) -> None:
    """Whoever notices first counts the loss. If the worker was only slow, it can write no more."""
    run, fields = Run.objects.owned_by_attempt(run_id, attempt), {"fields": {"run_id": run_id}}
    if run.filter(losses__lt=MAX_ATTEMPTS - 1).requeue(losses=F("losses") + 1):
        logger.warning("A run lost its worker, and is queued again", extra=fields)
        notify_workers()
    elif run.finish(Status.FAILED, failure=Failure.LOST, losses=MAX_ATTEMPTS):
        logger.error("A run keeps losing its worker, and has failed", extra=fields)
