"""A thread in each worker, which shows that it lives and picks up what others have dropped."""

import logging
import os
import socket
import threading
from collections.abc import Callable, Collection
from datetime import timedelta
from typing import Any

from celery import signals
from celery.worker import state as celery_state
from django.conf import settings
from django.db import Error, connection
from django.db.models.functions import Now
from django.utils.module_loading import import_string

from riskweb import __version__
from riskweb.runs.models import Run, Status, Worker, WorkerState
from riskweb.runs.worker import broker, dispatch, identity, scheduling
from riskweb.runs.worker.identity import WORKER_ID

_BEATS_PER_TIMEOUT = 10
_DELETE_AFTER = timedelta(hours=1)

logger = logging.getLogger(__name__)


class WorkerHeartbeat:
    """It runs in the worker's main process, where no calculation can hold it up."""

    current: "WorkerHeartbeat | None" = None

    def __init__(self, slots: int, processes: Callable[[], Collection[int]]) -> None:
        self._slots, self._processes = slots, processes
        self._is_stopping, self._is_over = False, threading.Event()
        self._thread = threading.Thread(target=self._loop, name="patrol", daemon=True)

    def start(self) -> None:
        WorkerHeartbeat.current = self
        self._thread.start()
        threading.Thread(target=self._run_periodic_tasks, name="chores", daemon=True).start()

    def announce_stop(self) -> None:
        """Large runs are then laid down after their present part."""
        self._is_stopping = True

    def stop(self) -> None:
        self._is_over.set()
        self._thread.join(5)

    def _loop(self) -> None:
        beats, pause = 0, settings.WORKER_TIMEOUT.total_seconds() / _BEATS_PER_TIMEOUT
        while not self._is_over.is_set():
            try:
                self._beat(beats)
                beats += 1
            except Error as error:
                logger.warning("The worker cannot reach the database: %s", str(error).strip())
                connection.close()
                beats = 0
            except Exception:
                logger.exception("A worker's round failed")
            self._is_over.wait(pause)
        try:
            dispatch.requeue_runs_of(WORKER_ID)
            Worker.objects.filter(pk=WORKER_ID).delete()
        except Error as error:
            logger.warning("The worker cannot sign off: %s", str(error).strip())

    def _beat(self, beats: int) -> None:
        state = WorkerState.READY if broker.is_reachable() else WorkerState.CUT_OFF
        state = WorkerState.STOPPING if self._is_stopping else state
        busy = len(celery_state.active_requests)
        now = {"state": state, "busy": busy, "seen_at": Now()}
        if not Worker.objects.filter(pk=WORKER_ID).update(**now):
            about = {"host": socket.gethostname(), "version": __version__, "slots": self._slots}
            Worker.objects.create(pk=WORKER_ID, **about, **now)
            logger.info("The worker is ready", extra={"fields": {"slots": self._slots}})

        self._recover_own()
        # After the database was away, all others look dead until they have reported again.
        if beats >= _BEATS_PER_TIMEOUT:
            dispatch.recover_lost_runs()
        if state == WorkerState.READY and busy < self._slots and scheduling.has_work():
            dispatch.notify_workers()

    def _run_periodic_tasks(self) -> None:
        """Apart from the pool, which long runs may fill, and from the rounds."""
        while True:
            for task in settings.PERIODIC_TASKS:
                try:
                    import_string(task)()
                except Error as error:
                    logger.warning("A chore is put off: %s", str(error).strip())
                except Exception:
                    logger.exception("A chore failed")
            connection.close()
            if self._is_over.wait(settings.WORKER_TIMEOUT.total_seconds()):
                return

    def _recover_own(self) -> None:
        own = Run.objects.filter(worker=WORKER_ID, status=Status.RUNNING)
        for pk, attempt, process in own.values_list("pk", "attempt", "process"):
            if process in self._processes():
                continue
            if self._is_stopping:
                # A service manager may send its signal to every process.
                Run.objects.owned_by_attempt(pk, attempt).requeue()
            else:
                dispatch.requeue_or_fail(pk, attempt)


def delete_old_workers() -> None:
    Worker.objects.filter(seen_at__lt=Now() - _DELETE_AFTER).delete()


def has_worker() -> bool:
    """One in this very process needs no proof, which a long write to SQLite could delay."""
    return (
        bool(WorkerHeartbeat.current and not settings.REDIS_URL) or Worker.objects.ready().exists()
    )


@signals.worker_init.connect
def _name_the_pool(**_details: Any) -> None:
    identity.export_worker_id()


@signals.worker_ready.connect
def _start(sender: Any, **_details: Any) -> None:
    pool = sender.pool
    if WorkerHeartbeat.current is None:
        WorkerHeartbeat(pool.limit, lambda: pool.info.get("processes") or [os.getpid()]).start()


@signals.worker_shutting_down.connect
def _announce_stop(**_details: Any) -> None:
    if WorkerHeartbeat.current:
        WorkerHeartbeat.current.announce_stop()


@signals.worker_shutdown.connect
def _stop(**_details: Any) -> None:
    if WorkerHeartbeat.current:
        WorkerHeartbeat.current.stop()
