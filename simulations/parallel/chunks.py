"""Long work, cut into parts that other processes can take.

The cuts hang on the work alone, and results come back in order. So no figure depends on who
worked out which part.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from simulations.arrays import Floats

Arrays = Sequence[Floats]
ProgressCallback = Callable[[int], None]
"""Hears the number of the draw that the work has reached, and may raise to stop it."""
ChunkFunction = Callable[[range, ProgressCallback], Arrays]
Executor = Callable[[ChunkFunction, list[range], ProgressCallback], Iterator[Arrays]]
"""Gives each part's arrays in order, wherever they were worked out."""

_PART_WORK = 1_500_000_000
"""A second or two on one core."""
_PART_NUMBERS = 2_000_000
_WORK_TO_SEND_A_NUMBER = 250
_MIN_SHARED = 3

_executor: ContextVar[Executor | None] = ContextVar("sharing", default=None)


class ChunkCost(NamedTuple):
    block: int
    """A part is a whole number of these draws."""
    work_per_draw: int
    numbers_per_draw: int
    """In a part's arrays."""

    def parts(self, draws: range) -> list[range]:
        """
        >>> ChunkCost(block=100, work_per_draw=5_000_000, numbers_per_draw=1).parts(range(50, 600))
        [range(50, 250), range(250, 450), range(450, 600)]
        """
        most = min(
            _PART_WORK // max(self.work_per_draw, 1), _PART_NUMBERS // max(self.numbers_per_draw, 1)
        )
        # Blocks go in pairs, one for each thread.
        size = 2 * self.block * max(1, most // (2 * self.block))
        return [draws[start : start + size] for start in range(0, len(draws), size)]


def map_chunks(
    work: ChunkFunction, draws: range, cost: ChunkCost, on_progress: ProgressCallback
) -> Iterator[tuple[range, Arrays]]:
    """Draws that are quicker to make than to send are not shared."""
    parts, executor = cost.parts(draws), _executor.get()
    is_dear = cost.work_per_draw >= _WORK_TO_SEND_A_NUMBER * cost.numbers_per_draw
    if executor and is_dear and len(parts) >= _MIN_SHARED:
        return zip(parts, executor(work, parts, on_progress), strict=True)
    return ((part, work(part, on_progress)) for part in parts)


@contextmanager
def use_executor(executor: Executor) -> Iterator[None]:
    token = _executor.set(executor)
    try:
        yield
    finally:
        _executor.reset(token)
