"""The schemas and rules of a hail_event_set study."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from simulations.portfolios.data.datasets import Grid
from simulations.portfolios.hail.zones import ZonedInputs, zoned_faults
from simulations.portfolios.inputs import Range, range_faults
from simulations.study_kind import ValidFields
from simulations.validation.faults import Fault, format_number, prefix_faults
from simulations.validation.paths import KeyPath
from simulations.validation.schema import WHOLE, Schema

SMALLEST_CM = 0.5
"""Smaller stones are not counted, and do no damage."""
MAX_RADAR_MAPS = 10
_Angle = Annotated[float, Field(ge=0, le=180)]
_Width = Annotated[float, Field(ge=0, le=20_000)]
_BOUNDS = {
    "length_km": (0.5, 300),
    "elongation": (1, 50),
    "height_cm": (0.1, 5),
    "test_size_cm": (SMALLEST_CM, 5),
    "cell_elongation": (1, 20),
}


class Storms(Schema):
    """A storm is an ellipse, filled with cells that are two-dimensional Gaussians."""

    length_km: Range
    elongation: Range = Field(description="Length over width.")
    angle: _Angle = Field(description="Degrees from east towards north.")
    angle_deviation: _Angle
    height_cm: Range = Field(
        description="The cells' mean peak, from the smallest storm to the largest."
    )
    test_size_cm: Range = Field(
        description="Likewise: the size whose frequency lets a storm be kept."
    )
    cell_elongation: Range
    cell_angle_deviation: _Angle
    narrowest_m: _Width = Field(description="A cell's smaller standard deviation is at least this,")
    extra_width_m: _Width = Field(description="plus an exponential amount of this mean,")
    widest_m: _Width = Field(description="and at most this.")


class RadarMap(Schema):
    """The hailstone sizes of one past storm, in centimetres."""

    hail: Grid | None = None


class EventSetInputs(ZonedInputs):
    """The inputs of a hail_event_set study."""

    storms: Storms
    radar: list[RadarMap] = Field(
        default_factory=list,
        max_length=MAX_RADAR_MAPS,
        description="If any, their fit replaces the storms' angle, height_cm and extra_width_m.",
    )
    smoothing: Annotated[int, Field(ge=2, le=200), WHOLE] = Field(
        20, description="The window for finding a radar map's maxima, in its cells."
    )
    calibration: Literal["matched", "scaled"]
    events: Annotated[int, Field(ge=100, le=5_000_000), WHOLE] = 20_000


def faults(inputs: EventSetInputs, valid: ValidFields) -> Iterator[Fault]:
    maps: list[KeyPath] = [("radar", at, "hail") for at in range(len(inputs.radar))]
    yield from zoned_faults(inputs, valid, maps)
    storms = inputs.storms
    for name, bounds in _BOUNDS.items():
        yield from prefix_faults(range_faults(getattr(storms, name), *bounds), "storms", name)
    if valid("cell_m") and valid.within("storms")("narrowest_m", "widest_m"):
        # Cells much narrower than the grid would fall between its points.
        for name, least in (("narrowest_m", inputs.cell_m / 2), ("widest_m", storms.narrowest_m)):
            if (given := getattr(storms, name)) < least:
                params = {"limit": format_number(least), "given": format_number(given)}
                yield Fault("too_small", ("storms", name), params)
