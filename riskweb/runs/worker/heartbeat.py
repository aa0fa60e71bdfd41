"""Each worker's background threads: its heartbeat, the recovery of runs, and periodic tasks."""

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
    """Keeps this worker's row fresh, requeues lost runs and calls `settings.PERIODIC_TASKS`.

    It runs in the worker's main process, where no calculation can hold it up. `processes` returns
    the ids of the pool's live processes.
    """

    current: "WorkerHeartbeat | None" = None

    def __init__(self, slots: int, processes: Callable[[], Collection[int]]) -> None:
        self._slots, self._processes = slots, processes
        self._is_stopping, self._stopped = False, threading.Event()
        self._thread = threading.Thread(target=self._loop, name="worker-heartbeat", daemon=True)

    def start(self) -> None:
        WorkerHeartbeat.current = self
        self._thread.start()
        threading.Thread(
            target=self._run_periodic_tasks, name="periodic-tasks", daemon=True
        ).start()

    def announce_stop(self) -> None:
        """Report the worker as stopping, which preempts large runs after their current part."""
        self._is_stopping = True

    def stop(self) -> None:
        """End the heartbeat, which requeues this worker's runs and deletes its row."""
        self._stopped.set()
        self._thread.join(5)

    def _loop(self) -> None:
        beats, pause = 0, settings.WORKER_TIMEOUT.total_seconds() / _BEATS_PER_TIMEOUT
        while not self._stopped.is_set():
            try:
                self._beat(beats)
                beats += 1
            except Error as error:
                logger.warning("The worker cannot reach the database: %s", str(error).strip())
                connection.close()
                beats = 0
            except Exception:
                logger.exception("A worker's round failed")
            self._stopped.wait(pause)
        try:
            dispatch.requeue_runs_of(WORKER_ID)
            Worker.objects.filter(pk=WORKER_ID).delete()
        except Error as error:
            logger.warning("The worker cannot sign off: %s", str(error).strip())

    def _beat(self, beats: int) -> None:
        """One heartbeat. `beats` counts those since the start, or since the database came back."""
        state = WorkerState.READY if broker.is_reachable() else WorkerState.CUT_OFF
        state = WorkerState.STOPPING if self._is_stopping else state
        busy = len(celery_state.active_requests)
        status = {"state": state, "busy": busy, "seen_at": Now()}
        if not Worker.objects.filter(pk=WORKER_ID).update(**status):
            details = {"host": socket.gethostname(), "version": __version__, "slots": self._slots}
            Worker.objects.create(pk=WORKER_ID, **details, **status)
            logger.info("The worker is ready", extra={"fields": {"slots": self._slots}})

        self._recover_from_dead_processes()
        # After the database was away, all others look dead until they have reported again.
        if beats >= _BEATS_PER_TIMEOUT:
            dispatch.recover_lost_runs()
        if state == WorkerState.READY and busy < self._slots and scheduling.has_work():
            dispatch.notify_workers()

    def _run_periodic_tasks(self) -> None:
        """Loop in a thread of its own: long runs may fill the pool, and beats must not wait."""
        while True:
            for task in settings.PERIODIC_TASKS:
                try:
                    import_string(task)()
                except Error as error:
                    logger.warning("A chore is put off: %s", str(error).strip())
                except Exception:
                    logger.exception("A chore failed")
            connection.close()
            if self._stopped.wait(settings.WORKER_TIMEOUT.total_seconds()):
                return

    def _recover_from_dead_processes(self) -> None:
        """Requeue or fail this worker's runs whose pool process has died."""
        running = Run.objects.filter(worker=WORKER_ID, status=Status.RUNNING)
        for pk, attempt, process in running.values_list("pk", "attempt", "process"):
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
    """Whether any worker is ready.

    An embedded one counts without its heartbeat, which a long write to SQLite could delay.
    """
    return (
        bool(WorkerHeartbeat.current and not settings.REDIS_URL) or Worker.objects.ready().exists()
    )


@signals.worker_init.connect
def _export_worker_id(**_details: Any) -> None:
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
