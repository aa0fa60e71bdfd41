"""How several workers share the parts of one run.

A *stage* is one call of the executor by the calculation, and a *part* is one chunk of its draws.
Every worker runs the calculation from the start, and reads finished stages from the `Part` table.
Parts are handed out by number but never locked. The owner computes any that have not arrived, so a
helper that dies holds nothing up, and a part that is computed twice comes out the same.
"""

import io
import logging
from collections.abc import Callable, Container, Iterator
from contextlib import suppress
from functools import partial

import numpy as np
from django.db import transaction
from django.db.models import F

import riskweb
import simulations
from riskweb.runs.models import ACTIVE, Part, Run, Worker
from riskweb.runs.worker import dispatch
from riskweb.runs.worker.lease import Lease, RunCancelled, RunPreempted, retry_on_db_outage
from simulations.parallel.chunks import Arrays, ChunkFunction, ProgressCallback

logger = logging.getLogger(__name__)


class _PartAlreadyDone(Exception):
    """Another worker has finished this part."""


class DistributedExecutor:
    """An executor for `simulations.parallel.chunks` that shares parts through the database."""

    def __init__(self, lease: Lease) -> None:
        self._lease, self._stages = lease, 0
        self._setup_seconds: float | None = None
        self.parts_done = 0

    def __call__(
        self, work: ChunkFunction, parts: list[range], on_progress: ProgressCallback
    ) -> Iterator[Arrays]:
        """Yield the arrays of each part of the next stage, in order.

        A helper gets past finished stages only. In an open one, it computes parts until none is
        left to take, and then raises `RunPreempted`.
        """
        lease = self._lease
        self._stages += 1
        # Workers of another release must not mix their parts with these.
        release = f"{riskweb.__version__} {simulations.__version__}"
        name = f"{release} {self._stages} {parts[0].start} {len(parts[0])} {parts[-1].stop}"
        stage = _Stage(lease, name, len(parts))
        yielded = 0

        def in_order(done: Container[int]) -> Iterator[Arrays]:
            nonlocal yielded
            while yielded in done:
                yield retry_on_db_outage(partial(stage.read, yielded))
                on_progress(parts[yielded].stop)
                yielded += 1

        if len(retry_on_db_outage(stage.done)) < len(parts):
            self._setup_seconds = self._setup_seconds or lease.seconds
            if lease.is_owner:
                retry_on_db_outage(stage.open)
            for number in iter(lambda: retry_on_db_outage(stage.take), None):
                self._compute(stage, number, work, parts, on_progress)
                if lease.is_owner:
                    # Merge results while the helpers work. At the end, they would stand idle.
                    yield from in_order(retry_on_db_outage(stage.done))
            if not lease.is_owner:
                raise RunPreempted
            for number in sorted(set(range(len(parts))) - retry_on_db_outage(stage.done)):
                self._compute(stage, number, work, parts, on_progress)
        yield from in_order(range(len(parts)))

    def _compute(
        self,
        stage: "_Stage",
        number: int,
        work: ChunkFunction,
        parts: list[range],
        on_progress: ProgressCallback,
    ) -> None:
        """Compute and store one part, unless it arrives meanwhile. Then check for preemption."""
        reached = min(
            parts[0].start + len(retry_on_db_outage(stage.done)) * len(parts[0]), parts[-1].stop
        )
        has_arrived: Callable[[], bool] = stage.rows.filter(number=number).exists

        def check_part(_draw: int) -> None:
            on_progress(reached)
            if retry_on_db_outage(has_arrived):
                raise _PartAlreadyDone

        with suppress(_PartAlreadyDone):
            check_part(0)
            retry_on_db_outage(partial(stage.store, number, work(parts[number], check_part)))
            self.parts_done += 1
            logger.debug("A part is done", extra={"fields": {"part": number}})
        self._lease.yield_if_needed(self._setup_seconds or 0)


def delete_stray_parts() -> None:
    """Delete the parts of runs that have ended or no longer exist."""
    Part.objects.exclude(run__in=Run.objects.filter(status__in=ACTIVE)).delete()


class _Stage:
    """The stored parts of one stage, and the counter that hands them out."""

    def __init__(self, lease: Lease, name: str, count: int) -> None:
        self._lease, self._name, self._count = lease, name, count
        self.rows = Part.objects.filter(run=lease.run.pk, stage=name)
        self._in_memory: dict[int, Arrays] = {}

    def done(self) -> set[int]:
        return set(self.rows.values_list("number", flat=True))

    def open(self) -> None:
        """Offer the parts to helpers, unless an earlier owner has, and wake idle workers."""
        new = self._lease.row.exclude(stage=self._name)
        new.update(stage=self._name, part_count=self._count, next_part=0, helpers=0)
        dispatch.notify_workers(min(self._count, Worker.objects.ready().slots()) - 1)

    @transaction.atomic
    def take(self) -> int | None:
        """The number of the next part to compute, or None if none is on offer."""
        row = self._lease.row.filter(stage=self._name)
        if row.filter(next_part__lt=self._count).update(next_part=F("next_part") + 1):
            return row.values_list("next_part", flat=True).get() - 1
        return None

    @transaction.atomic
    def store(self, number: int, arrays: Arrays) -> None:
        packed, run_id = io.BytesIO(), self._lease.run.pk
        np.savez(packed, *arrays)
        part = Part(run_id=run_id, stage=self._name, number=number, arrays=packed.getvalue())
        Part.objects.bulk_create([part], ignore_conflicts=True)
        # Under the run's lock, or the part could outlast its end.
        run = Run.objects.select_for_update(no_key=True).filter(pk=run_id, status__in=ACTIVE)
        if not run.values_list("pk"):
            raise RunCancelled
        if self._lease.is_owner:
            self._in_memory[number] = arrays

    def read(self, number: int) -> Arrays:
        if number in self._in_memory:
            return self._in_memory.pop(number)
        packed = self.rows.values_list("arrays", flat=True).get(number=number)
        with np.load(io.BytesIO(packed)) as arrays:
            return list(arrays.values())
