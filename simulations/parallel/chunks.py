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
Heard = Callable[[int], None]
"""Hears the number of the draw that the work has reached, and may raise to stop it."""
Work = Callable[[range, Heard], Arrays]
Sharing = Callable[[Work, list[range], Heard], Iterator[Arrays]]
"""Gives each part's arrays in order, wherever they were worked out."""

_PART_WORK = 1_500_000_000
"""A second or two on one core."""
_PART_NUMBERS = 2_000_000
_WORK_TO_SEND_A_NUMBER = 250
_FEWEST_SHARED = 3

_sharing: ContextVar[Sharing | None] = ContextVar("sharing", default=None)


class Effort(NamedTuple):
    block: int
    """A part is a whole number of these draws."""
    work_per_draw: int
    numbers_per_draw: int
    """In a part's arrays."""

    def parts(self, draws: range) -> list[range]:
        """
        >>> Effort(block=100, work_per_draw=5_000_000, numbers_per_draw=1).parts(range(50, 600))
        [range(50, 250), range(250, 450), range(450, 600)]
        """
        most = min(
            _PART_WORK // max(self.work_per_draw, 1), _PART_NUMBERS // max(self.numbers_per_draw, 1)
        )
        # Blocks go in pairs, one for each thread.
        size = 2 * self.block * max(1, most // (2 * self.block))
        return [draws[start : start + size] for start in range(0, len(draws), size)]


def in_parts(
    work: Work, draws: range, effort: Effort, heard: Heard
) -> Iterator[tuple[range, Arrays]]:
    """Draws that are quicker to make than to send are not shared."""
    parts, sharing = effort.parts(draws), _sharing.get()
    is_dear = effort.work_per_draw >= _WORK_TO_SEND_A_NUMBER * effort.numbers_per_draw
    if sharing and is_dear and len(parts) >= _FEWEST_SHARED:
        return zip(parts, sharing(work, parts, heard), strict=True)
    return ((part, work(part, heard)) for part in parts)


@contextmanager
def shared_by(sharing: Sharing) -> Iterator[None]:
    token = _sharing.set(sharing)
    try:
        yield
    finally:
        _sharing.reset(token)
