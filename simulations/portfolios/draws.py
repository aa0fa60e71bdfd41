"""Draws in batches, on threads and on workers. Each batch has streams of its own."""

from collections.abc import Callable, Iterable

import numpy as np

from simulations.arrays import Floats
from simulations.parallel.chunks import Arrays, ChunkCost, ProgressCallback, map_chunks
from simulations.parallel.threads import threaded_map
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import KeyPath

MAX_WORK = 30_000_000_000_000
"""Some eight hours on one core."""
MAX_KEPT = 40_000_000
_BATCH_WORK = 10_000_000


def chunk_cost(
    work: float, kept: int, draws: int, place: KeyPath, draws_per_unit: int = 1
) -> ChunkCost:
    """The cost of a draw that takes `work` nanoseconds and keeps `kept` numbers.

    Raises `InvalidInput` at `place` if the draws are too many. The limit in its message is in that
    input's own units, of which each is `draws_per_unit` draws.
    """
    if draws > (limit := min(MAX_WORK / max(work, 1), MAX_KEPT / kept)):
        raise InvalidInput([Fault("too_much_work", place, {"limit": int(limit / draws_per_unit)})])
    return ChunkCost(max(1, int(_BATCH_WORK / max(work, 100))), int(work), kept)


def simulate_batches(
    batch: Callable[[range], Arrays],
    count: int,
    cost: ChunkCost,
    progress: Callable[[float], None],
) -> list[Floats]:
    """The arrays of `count` draws, from calling `batch` on one range of them after another.

    A batch's first array has its draws on axis 1, and these are concatenated. Its other arrays are
    summed. `progress` is called with the share done.
    """

    def simulate_part(draws: range, on_progress: ProgressCallback) -> Arrays:
        batches = [draws[at : at + cost.block] for at in range(0, len(draws), cost.block)]

        def with_progress() -> Iterable[tuple[range, Arrays]]:
            for done, arrays in zip(batches, threaded_map(batch, batches), strict=True):
                on_progress(done.stop)
                yield done, arrays

        return _gather(with_progress(), draws)

    draws = range(count)
    return _gather(
        map_chunks(simulate_part, draws, cost, lambda done: progress(done / count)), draws
    )


def _gather(pieces: Iterable[tuple[range, Arrays]], draws: range) -> list[Floats]:
    whole: list[Floats] = []
    for part, (first, *others) in pieces:
        shape = (first.shape[0], len(draws), *first.shape[2:])
        whole = whole or [np.empty(shape), *(np.zeros(other.shape) for other in others)]
        whole[0][:, part.start - draws.start : part.stop - draws.start] = first
        for total, other in zip(whole[1:], others, strict=True):
            total += other
    return whole
