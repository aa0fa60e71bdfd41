"""One row of a project's intensities: its keys, types and bounds."""

from typing import Annotated, Any, Literal

from pydantic import Field

from simulations.site.schema.choices import IntensityClass
from simulations.site.schema.class_limits import ClassLimits
from simulations.validation.schema import Amount, Id, Pair, Positive, Schema, Share

MAX_INTENSITIES = 10_000_000
"""The most intensities of the baseline or of one variant, and the most protections."""
MAX_LISTED = 100_000
"""The most magnitudes in one intensity, and the most stale scenarios of one object."""


class Cell(Schema):
    """How one scenario reaches one object."""

    intensity: Literal[IntensityClass, "none"] | None = None
    extent: dict[IntensityClass, Amount] | None = None
    magnitude: Amount | None = Field(None, description="At a point: the depth, energy or the like.")
    magnitudes: list[Pair] | None = Field(
        None, max_length=MAX_LISTED, description="[magnitude, m or m²] pairs."
    )
    spatial_probability: Share | None = None
    event_width_m: Amount | None = None
    mapped_part: Annotated[list[float], Field(min_length=4, max_length=4)] | None = Field(
        None, description="The bounds of the part that a map covered, if not all of the object."
    )

    @property
    def measured(self) -> list[list[float]] | None:
        """[magnitude, amount] pairs, where the cell has more than classes."""
        return self.magnitudes if self.magnitude is None else [[self.magnitude, 1.0]]

    def classed(self, limits: ClassLimits) -> dict[str, Any]:
        """The `intensity` and `extent` that the cell's magnitudes come to."""
        return classes_of_magnitudes(self.magnitude, self.magnitudes, limits)

    @property
    def amounts(self) -> dict[IntensityClass, float]:
        """Metres or m² by class; a point counts as 1. Empty where it is not reached."""
        if self.extent:
            return {name: amount for name, amount in self.extent.items() if amount}
        if self.intensity is None or self.intensity == "none":
            return {}
        return {self.intensity: 1.0}


class Intensity(Cell):
    """How one scenario of a hazard reaches one object."""

    object: Id
    hazard: Id
    return_period: Positive


def classes_of_magnitudes(
    magnitude: float | None, magnitudes: list[list[float]] | None, limits: ClassLimits
) -> dict[str, Any]:
    """The `intensity` and `extent` of a cell with that `magnitude`, or else those `magnitudes`."""
    if magnitude is not None:
        return {"intensity": limits.class_of(magnitude) or "none", "extent": None}
    extent: dict[IntensityClass, float] = {}
    for size, amount in magnitudes or ():
        if name := limits.class_of(size):
            extent[name] = extent.get(name, 0) + amount
    return {"intensity": None if extent else "none", "extent": extent or None}
