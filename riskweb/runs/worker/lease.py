"""A worker's hold on a run, as its owner or as a helper: progress, deadline and preemption."""

import logging
import os
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from django.db import Error, connection
from django.db.models import F, Value
from django.db.models.functions import Greatest
from django.utils import timezone

from riskweb.outages import Outage, find_outage
from riskweb.runs.models import ACTIVE, Failure, Run, Status, Worker, WorkerState
from riskweb.runs.worker import dispatch, scheduling
from riskweb.runs.worker.identity import WORKER_ID

T = TypeVar("T")

DEADLINE_SECONDS = 3600
REPORT_EVERY_SECONDS = 0.25
SLICE_SECONDS = 10
"""The least time that an owner works before it yields to a run that has had a turn already."""
_RETRY_SECONDS = {Outage.DATABASE: 300, Outage.NO_ROOM: 20}
_BEATS_PER_TIMEOUT = 10

exiting = threading.Event()
"""Set when this process is about to end, and the threads that calculate with it."""

logger = logging.getLogger(__name__)


class RunCancelled(Exception):
    """The run was cancelled, deleted, or given to another worker."""


class RunPreempted(Exception):
    """This worker stops working on the run, which goes on elsewhere or later."""


def retry_on_db_outage(query: Callable[[], T], *, forever: bool = False) -> T:
    """Call `query`, and retry while the database is unreachable or full.

    It must be safe to repeat. Retries end after `_RETRY_SECONDS` unless `forever`, and there are
    none inside a transaction.
    """
    started, pause = time.monotonic(), 0.1
    while True:
        try:
            return query()
        except Error as error:
            if (outage := find_outage(error)) is None or connection.in_atomic_block:
                raise
            if not forever and time.monotonic() - started > _RETRY_SECONDS[outage]:
                raise
            logger.warning("Waiting for the database: %s", str(error).strip())
            connection.close()
            time.sleep(pause := min(2 * pause, 3))


class Lease:
    """A helper's hold on a run, and the base of the owner's.

    `row` is a queryset that matches the run only while the lease is valid.
    """

    is_owner = False

    def __init__(self, run: Run) -> None:
        self.run = run
        self.row = Run.objects.filter(pk=run.pk, status__in=ACTIVE)
        self._started = self._reported = time.monotonic()

    @property
    def seconds(self) -> float:
        """The time since this lease began."""
        return time.monotonic() - self._started

    @property
    def is_overdue(self) -> bool:
        """Whether the run has passed its deadline, counting the work of earlier owners."""
        return self.run.seconds_worked + self.seconds > DEADLINE_SECONDS

    def report_progress(self, share_done: float) -> None:
        """The calculation's progress callback, which raises when the calculation must stop.

        It raises `RunPreempted` at exit, `TimeoutError` past the deadline, and `RunCancelled` once
        the lease is no longer valid.
        """
        if exiting.is_set():
            raise RunPreempted
        if self.is_overdue:
            raise TimeoutError
        if time.monotonic() - self._reported >= REPORT_EVERY_SECONDS:
            self._reported = time.monotonic()
            if not retry_on_db_outage(lambda: self._store_progress(share_done)):
                raise RunCancelled

    def yield_if_needed(self, setup_seconds: float) -> None:
        """Raises `RunPreempted` if this worker is needed elsewhere, or is being shut down."""
        stopping = Worker.objects.filter(pk=WORKER_ID, state=WorkerState.STOPPING)
        if retry_on_db_outage(lambda: stopping.exists() or self._blocks_other_runs(setup_seconds)):
            raise RunPreempted

    def _store_progress(self, share_done: float) -> bool:
        """Return whether the lease is still valid. Only an owner stores the progress too."""
        return self.row.exists()

    def _blocks_other_runs(self, setup_seconds: float) -> bool:
        return scheduling.overdue().exists()


class OwnerLease(Lease):
    """The lease of the one worker that may finish the run. A later claim makes it invalid."""

    is_owner = True

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.row = Run.objects.owned_by_attempt(run.pk, run.attempt)

    @classmethod
    def claim(cls, run_id: int, worker: uuid.UUID | None) -> "OwnerLease | None":
        """Take a queued run. None if another worker was quicker, or this process is exiting."""
        queued, now = Run.objects.filter(pk=run_id, status=Status.QUEUED), timezone.now()
        run = None if exiting.is_set() else queued.first()
        if run is None or not queued.filter(attempt=run.attempt).update(
            status=Status.RUNNING,
            attempt=run.attempt + 1,
            heard_at=now,
            served_at=now,
            worker=worker,
            process=os.getpid(),
        ):
            return None
        run.attempt += 1
        return cls(run)

    @contextmanager
    def heartbeat(self) -> Iterator[None]:
        """Keeps the run from counting as lost during a long step that reports nothing."""
        stopped = threading.Event()
        threading.Thread(target=self._beat, args=[stopped], name="heartbeat", daemon=True).start()
        try:
            yield
        finally:
            stopped.set()

    def _beat(self, stopped: threading.Event) -> None:
        while not stopped.wait(dispatch.RUN_TIMEOUT.total_seconds() / _BEATS_PER_TIMEOUT):
            try:
                if self.is_overdue:
                    self.row.finish(Status.FAILED, failure=Failure.DEADLINE)
                elif not self.row.update(heard_at=timezone.now()):
                    return
            except Error as error:
                logger.warning("A run's heartbeat is not stored: %s", str(error).strip())
            finally:
                connection.close()

    def requeue(self) -> None:
        """Put the run back in the queue, and record the time worked on it."""
        worked = self.run.seconds_worked + self.seconds
        fields = {"seconds_worked": worked, "served_at": timezone.now()}
        retry_on_db_outage(lambda: self.row.requeue(**fields), forever=True)

    def _store_progress(self, share_done: float) -> bool:
        # A new owner replays the finished stages, which must not move the progress back.
        progress = Greatest(F("progress"), Value(float(share_done)))
        return bool(self.row.update(progress=progress, heard_at=timezone.now()))

    def _blocks_other_runs(self, setup_seconds: float) -> bool:
        """Whether to yield to a waiting run, which happens sooner for one that has never started.

        Resuming repeats the set-up, so an owner first works for a multiple of the set-up time.
        """
        if self.seconds >= max(SLICE_SECONDS, 5 * setup_seconds):
            return scheduling.overdue().exists()
        return self.seconds >= 2 * setup_seconds and scheduling.overdue().filter(attempt=0).exists()
