"""Draws in batches, on threads and on workers. Each batch has streams of its own."""

from collections.abc import Callable, Iterable

import numpy as np

from simulations.arrays import Floats
from simulations.parallel.chunks import Arrays, Effort, Heard, in_parts
from simulations.parallel.threads import in_order
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import Place

MAX_WORK = 30_000_000_000_000
"""Some eight hours on one core."""
MAX_KEPT = 40_000_000
_BATCH_WORK = 10_000_000


def effort_of(work: float, kept: int, draws: int, place: Place, a_unit: int = 1) -> Effort:
    """From one draw's nanoseconds and numbers. The input at `place` counts in `a_unit` draws."""
    if draws > (most := min(MAX_WORK / max(work, 1), MAX_KEPT / kept)):
        raise InvalidInput([Fault("too_much_work", place, {"limit": int(most / a_unit)})])
    return Effort(max(1, int(_BATCH_WORK / max(work, 100))), int(work), kept)


def simulated(
    batch: Callable[[range], Arrays], count: int, effort: Effort, progress: Callable[[float], None]
) -> list[Floats]:
    """A batch's first array has its draws on axis 1, and is joined. Its others are added up."""

    def of_part(draws: range, heard: Heard) -> Arrays:
        batches = [draws[at : at + effort.block] for at in range(0, len(draws), effort.block)]

        def told() -> Iterable[tuple[range, Arrays]]:
            for own, arrays in zip(batches, in_order(batch, batches), strict=True):
                heard(own.stop)
                yield own, arrays

        return _gathered(told(), draws)

    draws = range(count)
    return _gathered(in_parts(of_part, draws, effort, lambda done: progress(done / count)), draws)


def _gathered(pieces: Iterable[tuple[range, Arrays]], draws: range) -> list[Floats]:
    whole: list[Floats] = []
    for own, (first, *others) in pieces:
        shape = (first.shape[0], len(draws), *first.shape[2:])
        whole = whole or [np.empty(shape), *(np.zeros(other.shape) for other in others)]
        whole[0][:, own.start - draws.start : own.stop - draws.start] = first
        for total, other in zip(whole[1:], others, strict=True):
            total += other
    return whole
