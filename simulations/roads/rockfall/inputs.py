"""The schemas and rules of a road_rockfall study."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from simulations.roads.blocks.evidence import MAX_STATEMENTS, Volume
from simulations.roads.blocks.frequency import Frequency, frequency_faults
from simulations.sampling.spreads import Varying, spread_faults
from simulations.study_kind import Inputs, ValidFields, repeated_ids
from simulations.validation.faults import Fault, format_number, prefix_faults
from simulations.validation.schema import WHOLE, Amount, Positive, Schema, Share

MAX_YEARS = 10_000_000

Coefficient = Annotated[float, Field(ge=-100, le=100)]

SPREADS = {
    "vehicles_per_day": (0.001, 1e7),
    "speed_kmh": (0.1, 1000),
    "vehicle_length_m": (0, 10_000),
    "occupants": (0, 10_000),
    "width_factor": (0, 1000),
    "impact_shift": (-10, 10),
    "lethality_shift": (-10, 10),
}
"""The quantities that are drawn anew for each block, with their bounds."""


class Polynomial(Schema):
    """A probability from x = log10(volume) + shift, kept between `least` and 1."""

    square: Coefficient = 0.0
    linear: Coefficient
    constant: Coefficient
    least: Share = 0.0


class VolumeClass(Schema):
    """A range of block volumes, with one width, impact probability and lethality."""

    up_to_m3: Volume | None = Field(None, description="Left out for the class of all the rest.")
    width_m: Amount
    impact_probability: Share
    lethality: Share


class RockfallInputs(Inputs):
    """The inputs of a road_rockfall study."""

    frequency: Frequency
    smallest_m3: Volume
    largest_m3: Volume
    vehicles_per_day: Varying
    speed_kmh: Varying
    vehicle_length_m: Varying
    occupants: Varying
    width_factor: Varying = Field(description="Times the cube root of the volume.")
    impact_shift: Varying
    lethality_shift: Varying
    impact: Polynomial
    lethality: Polynomial
    classes: list[VolumeClass] = Field(
        default_factory=list, max_length=MAX_STATEMENTS, description="For the risk by classes."
    )
    years: Annotated[int, Field(ge=100, le=MAX_YEARS), WHOLE] = Field(
        100_000, description="How many are simulated."
    )


class RockfallChanges(Schema):
    """What a variant of a road_rockfall study changes."""

    stops_up_to_m3: Volume | None = None
    stopped_share: Share = Field(1.0, description="Of the blocks up to that volume.")
    speed_kmh: Positive | None = Field(None, description="The new mean. Its spread scales with it.")
    vehicles_per_day: Amount | None = None


def faults(inputs: RockfallInputs, valid: ValidFields) -> Iterator[Fault]:
    yield from prefix_faults(
        frequency_faults(inputs.frequency, valid.within("frequency")), "frequency"
    )
    for name, bounds in SPREADS.items():
        yield from prefix_faults(spread_faults(getattr(inputs, name), *bounds), name)
    yield from prefix_faults(repeated_ids(inputs.classes, "up_to_m3"), "classes")
    open_classes = sum(row.up_to_m3 is None for row in inputs.classes)
    if inputs.classes and valid("classes") and open_classes != 1:
        yield Fault("one_open_class", ("classes",))
    if valid("smallest_m3", "largest_m3") and inputs.largest_m3 <= inputs.smallest_m3:
        yield Fault("must_exceed", ("largest_m3",), {"low": format_number(inputs.smallest_m3)})
