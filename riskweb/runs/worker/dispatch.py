"""Waking workers, and requeueing the runs of workers that are lost."""

import logging
import uuid
from datetime import timedelta

from django.db.models import F, Q
from django.utils import timezone

from riskweb import celery
from riskweb.runs.models import Failure, Run, Status, Worker, WorkerState

TASK = "riskweb.run"
MAX_ATTEMPTS = 3
"""A run fails when it has lost its owner this many times."""
RUN_TIMEOUT = timedelta(minutes=10)
"""A run with no heartbeat from its owner for this long is lost, even if the worker is alive."""

logger = logging.getLogger(__name__)


def notify_workers(workers: int = 1) -> None:
    """Wake this many workers, unless the broker cannot be reached."""
    for _ in range(workers):
        if not celery.notify_worker(TASK):
            return


def recover_lost_runs(*, all_workers_lost: bool = False) -> None:
    """Requeue or fail the running runs whose worker is dead or whose heartbeat has stopped."""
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
    """Requeue the runs of a worker that was told to stop, without counting a loss."""
    Run.objects.filter(worker=worker, status=Status.RUNNING).requeue()


def requeue_or_fail(run_id: int, attempt: int) -> None:
    """Count a lost attempt, and requeue the run or, at the last loss, fail it.

    Only the first caller has an effect. An owner that was merely slow can no longer write.
    """
    run, fields = Run.objects.owned_by_attempt(run_id, attempt), {"fields": {"run_id": run_id}}
    if run.filter(losses__lt=MAX_ATTEMPTS - 1).requeue(losses=F("losses") + 1):
        logger.warning("A run lost its worker, and is queued again", extra=fields)
        notify_workers()
    elif run.finish(Status.FAILED, failure=Failure.LOST, losses=MAX_ATTEMPTS):
        logger.error("A run keeps losing its worker, and has failed", extra=fields)
