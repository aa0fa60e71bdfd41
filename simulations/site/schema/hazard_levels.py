"""The colours of a hazard map, from intensity and return period."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Literal, get_args

from pydantic import Field

from simulations.site.schema.choices import CLASS_INDEX, Process
from simulations.validation.faults import Fault
from simulations.validation.schema import Positive, Schema

Level = Literal["residual", "yellow", "blue", "red"]
LEVELS: tuple[Level, ...] = get_args(Level)
"""From the mildest to the worst."""


class LevelColumn(Schema):
    """The levels of scenarios up to a return period."""

    up_to_years: Positive
    low: Level
    medium: Level
    high: Level


LevelMatrix = Annotated[list[LevelColumn], Field(min_length=1, max_length=6)]

# Canton Solothurn's. Matrices differ by process and canton, so there is no other default.
DEFAULT_MATRICES: dict[Process, LevelMatrix] = {
    "rockfall": [
        LevelColumn(up_to_years=30, low="blue", medium="red", high="red"),
        LevelColumn(up_to_years=100, low="blue", medium="blue", high="red"),
        LevelColumn(up_to_years=300, low="yellow", medium="blue", high="red"),
    ]
}


def level_of(matrix: LevelMatrix, return_period: float, intensity_class: str) -> Level:
    """The hazard level of an intensity class at a return period in years.

    An in-between class counts as the main class above it, and "very_high" as "high". A scenario
    that is rarer than the last column is residual.

    >>> [level_of(DEFAULT_MATRICES["rockfall"], years, "low") for years in (100, 101, 301)]
    ['blue', 'yellow', 'residual']
    """
    for column in matrix:
        if return_period <= column.up_to_years:
            return (column.low, column.medium, column.high)[
                min(CLASS_INDEX[intensity_class] // 2, 2)
            ]
    return "residual"


def matrix_faults(matrix: LevelMatrix) -> Iterator[Fault]:
    for index, (earlier, later) in enumerate(pairwise(matrix), start=1):
        if earlier.up_to_years and later.up_to_years and later.up_to_years <= earlier.up_to_years:
            yield Fault("limits_must_rise", (index, "up_to_years"))
