"""One spell of a worker on a run: as its leader, who alone ends it, or as a helper."""

import logging
import os
import time
import uuid
from collections.abc import Callable
from typing import TypeVar

from django.db import Error, connection
from django.db.models import F, Value
from django.db.models.functions import Greatest
from django.utils import timezone

from riskweb.outages import Outage, outage_behind
from riskweb.runs import turns
from riskweb.runs.models import ACTIVE, Run, Status, Worker, WorkerState

T = TypeVar("T")

WORKER_ID = uuid.uuid4()
"""A worker's processes inherit it."""
DEADLINE_SECONDS = 3600
REPORT_EVERY_SECONDS = 0.25
SLICE_SECONDS = 10
"""Two large runs take turns no more often than this."""
_PATIENCE_SECONDS = 300

logger = logging.getLogger(__name__)


class Stop(Exception):
    """The run was cancelled, deleted, or given to another worker."""


class Leave(Exception):
    """This worker lays the run down, for another to go on with."""


def patiently(ask: Callable[[], T]) -> T:
    """Waits for a database that has gone away. `ask` must be harmless to repeat."""
    deadline, pause = time.monotonic() + _PATIENCE_SECONDS, 0.1
    while True:
        try:
            return ask()
        except Error as error:
            is_passing = outage_behind(error) is Outage.DATABASE and not connection.in_atomic_block
            if not is_passing or time.monotonic() > deadline:
                raise
            logger.warning("Waiting for the database: %s", str(error).strip())
            connection.close()
            time.sleep(pause := min(2 * pause, 3))


class Shift:
    leads = False

    def __init__(self, run: Run) -> None:
        self.run = run
        self.row = Run.objects.filter(pk=run.pk, status__in=ACTIVE)
        self._started = self._reported = time.monotonic()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def report(self, share_done: float) -> None:
        if self.run.seconds_worked + self.seconds > DEADLINE_SECONDS:
            raise TimeoutError
        if time.monotonic() - self._reported >= REPORT_EVERY_SECONDS:
            self._reported = time.monotonic()
            if not patiently(lambda: self._is_still_wanted(share_done)):
                raise Stop

    def make_way(self, seconds_to_start: float) -> None:
        """Raises `Leave` if this worker is needed elsewhere, or is being shut down."""
        stopping = Worker.objects.filter(pk=WORKER_ID, state=WorkerState.STOPPING)
        if patiently(lambda: stopping.exists() or self._is_in_the_way(seconds_to_start)):
            raise Leave

    def _is_still_wanted(self, share_done: float) -> bool:
        return self.row.exists()

    def _is_in_the_way(self, seconds_to_start: float) -> bool:
        return turns.stuck().exists()


class Lead(Shift):
    """Its writes count only while the run is still its own."""

    leads = True

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.row = Run.objects.held(run.pk, run.attempt)

    @classmethod
    def claim(cls, run_id: int, worker: uuid.UUID | None) -> "Lead | None":
        queued, now = Run.objects.filter(pk=run_id, status=Status.QUEUED), timezone.now()
        run = queued.first()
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

    def lay_down(self) -> None:
        worked = self.run.seconds_worked + self.seconds
        patiently(lambda: self.row.queue_again(seconds_worked=worked, served_at=timezone.now()))

    def _is_still_wanted(self, share_done: float) -> bool:
        # A leader who takes over goes through the finished stages once more.
        progress = Greatest(F("progress"), Value(float(share_done)))
        return bool(self.row.update(progress=progress, heard_at=timezone.now()))

    def _is_in_the_way(self, seconds_to_start: float) -> bool:
        """Coming back costs that start again, so a large run always gets something done."""
        if self.seconds >= max(SLICE_SECONDS, 5 * seconds_to_start):
            return turns.stuck().exists()
        return self.seconds >= 2 * seconds_to_start and turns.stuck().filter(attempt=0).exists()
