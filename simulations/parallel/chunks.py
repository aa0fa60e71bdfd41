"""Splits a range of draws into parts that other processes can compute.

The split depends on the work alone, and results come back in order. So no figure depends on which
process computed which part.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from simulations.arrays import Floats

Arrays = Sequence[Floats]
ProgressCallback = Callable[[int], None]
"""Called with the number of the draw that the work has reached. It may raise to stop the work."""
ChunkFunction = Callable[[range, ProgressCallback], Arrays]
Executor = Callable[[ChunkFunction, list[range], ProgressCallback], Iterator[Arrays]]
"""Yields each part's arrays in order, wherever they were computed."""

_PART_WORK = 1_500_000_000
"""The work in one part, in about nanoseconds: a second or two on one core."""
_PART_NUMBERS = 2_000_000
_WORK_TO_SEND_A_NUMBER = 250
_MIN_SHARED = 3

_executor: ContextVar[Executor | None] = ContextVar("sharing", default=None)


class ChunkCost(NamedTuple):
    """The time and memory that one draw takes, which set the size of the parts."""

    block: int
    """A part is a whole number of blocks of this many draws."""
    work_per_draw: int
    """Roughly in nanoseconds on one core."""
    numbers_per_draw: int
    """How many numbers a draw adds to a part's arrays."""

    def parts(self, draws: range) -> list[range]:
        """The draws, split into consecutive ranges.

        >>> ChunkCost(block=100, work_per_draw=5_000_000, numbers_per_draw=1).parts(range(50, 600))
        [range(50, 250), range(250, 450), range(450, 600)]
        """
        max_draws = min(
            _PART_WORK // max(self.work_per_draw, 1), _PART_NUMBERS // max(self.numbers_per_draw, 1)
        )
        # Blocks go in pairs, one for each thread.
        size = 2 * self.block * max(1, max_draws // (2 * self.block))
        return [draws[start : start + size] for start in range(0, len(draws), size)]


def map_chunks(
    work: ChunkFunction, draws: range, cost: ChunkCost, on_progress: ProgressCallback
) -> Iterator[tuple[range, Arrays]]:
    """Each part of the draws with the arrays that `work` returns for it, in order.

    The current executor is used only if there are enough parts, and if computing them takes longer
    than sending their results.
    """
    parts, executor = cost.parts(draws), _executor.get()
    is_expensive = cost.work_per_draw >= _WORK_TO_SEND_A_NUMBER * cost.numbers_per_draw
    if executor and is_expensive and len(parts) >= _MIN_SHARED:
        return zip(parts, executor(work, parts, on_progress), strict=True)
    return ((part, work(part, on_progress)) for part in parts)


@contextmanager
def use_executor(executor: Executor) -> Iterator[None]:
    """Makes `map_chunks` hand its parts to this executor, within the `with` block."""
    token = _executor.set(executor)
    try:
        yield
    finally:
        _executor.reset(token)
