"""One spell of a worker on a run: as its leader, who alone ends it, or as a helper."""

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
"""Two large runs take turns no more often than this."""
_RETRY_SECONDS = {Outage.DATABASE: 300, Outage.NO_ROOM: 20}
_BEATS_PER_TIMEOUT = 10

exiting = threading.Event()
"""Set when this process is about to end, and the threads that calculate with it."""

logger = logging.getLogger(__name__)


class RunCancelled(Exception):
    """The run was cancelled, deleted, or given to another worker."""


class RunPreempted(Exception):
    """This worker lays the run down, for another to go on with."""


def retry_on_db_outage(ask: Callable[[], T], *, for_ever: bool = False) -> T:
    """Waits for a database that is away or full. `ask` must be harmless to repeat."""
    started, pause = time.monotonic(), 0.1
    while True:
        try:
            return ask()
        except Error as error:
            if (outage := find_outage(error)) is None or connection.in_atomic_block:
                raise
            if not for_ever and time.monotonic() - started > _RETRY_SECONDS[outage]:
                raise
            logger.warning("Waiting for the database: %s", str(error).strip())
            connection.close()
            time.sleep(pause := min(2 * pause, 3))


class Lease:
    is_owner = False

    def __init__(self, run: Run) -> None:
        self.run = run
        self.row = Run.objects.filter(pk=run.pk, status__in=ACTIVE)
        self._started = self._reported = time.monotonic()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def is_overdue(self) -> bool:
        return self.run.seconds_worked + self.seconds > DEADLINE_SECONDS

    def report_progress(self, share_done: float) -> None:
        if exiting.is_set():
            raise RunPreempted
        if self.is_overdue:
            raise TimeoutError
        if time.monotonic() - self._reported >= REPORT_EVERY_SECONDS:
            self._reported = time.monotonic()
            if not retry_on_db_outage(lambda: self._store_progress(share_done)):
                raise RunCancelled

    def yield_if_needed(self, seconds_to_start: float) -> None:
        """Raises `RunPreempted` if this worker is needed elsewhere, or is being shut down."""
        stopping = Worker.objects.filter(pk=WORKER_ID, state=WorkerState.STOPPING)
        if retry_on_db_outage(
            lambda: stopping.exists() or self._blocks_other_runs(seconds_to_start)
        ):
            raise RunPreempted

    def _store_progress(self, share_done: float) -> bool:
        return self.row.exists()

    def _blocks_other_runs(self, seconds_to_start: float) -> bool:
        return scheduling.overdue().exists()


class OwnerLease(Lease):
    """Its writes count only while the run is still its own."""

    is_owner = True

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.row = Run.objects.owned_by_attempt(run.pk, run.attempt)

    @classmethod
    def claim(cls, run_id: int, worker: uuid.UUID | None) -> "OwnerLease | None":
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
        is_over = threading.Event()
        threading.Thread(target=self._beat, args=[is_over], name="heartbeat", daemon=True).start()
        try:
            yield
        finally:
            is_over.set()

    def _beat(self, is_over: threading.Event) -> None:
        while not is_over.wait(dispatch.RUN_TIMEOUT.total_seconds() / _BEATS_PER_TIMEOUT):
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
        worked = self.run.seconds_worked + self.seconds
        fields = {"seconds_worked": worked, "served_at": timezone.now()}
        retry_on_db_outage(lambda: self.row.requeue(**fields), for_ever=True)

    def _store_progress(self, share_done: float) -> bool:
        # A leader who takes over goes through the finished stages once more.
        progress = Greatest(F("progress"), Value(float(share_done)))
        return bool(self.row.update(progress=progress, heard_at=timezone.now()))

    def _blocks_other_runs(self, seconds_to_start: float) -> bool:
        """Coming back costs that start again, so a large run always gets something done."""
        if self.seconds >= max(SLICE_SECONDS, 5 * seconds_to_start):
            return scheduling.overdue().exists()
        return (
            self.seconds >= 2 * seconds_to_start and scheduling.overdue().filter(attempt=0).exists()
        )
