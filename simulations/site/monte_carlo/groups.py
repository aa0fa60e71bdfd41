"""Groups of uncertain inputs, and the random source that each is drawn from."""

from collections.abc import Mapping
from typing import NamedTuple

from simulations.sampling.sources import RandomSource


class Group(NamedTuple):
    """Inputs whose influence is measured together: all of one kind, or a group with a name."""

    input: str | None = None
    name: str | None = None


RETURN_PERIODS = Group("return_period")

Sources = Mapping[Group, RandomSource]
"""A group that has no source stays as entered."""
