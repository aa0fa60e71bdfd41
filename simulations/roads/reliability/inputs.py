"""The schemas and rules of a structure_reliability study."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from simulations.roads.blocks.evidence import Volume
from simulations.roads.blocks.frequency import Frequency, frequency_faults
from simulations.study_kind import MAX_RECORDS, Inputs, ValidFields, repeated_ids
from simulations.validation.faults import Fault, prefix_faults
from simulations.validation.schema import Amount, Positive, Schema

MAX_VOLUMES = 50

Variation = Annotated[float, Field(ge=0, le=10, description="Standard deviation over mean.")]
Factor = Annotated[float, Field(ge=0, le=1000)]


class EnergyDistribution(Schema):
    """The lognormal impact energy of blocks of one volume."""

    volume_m3: Volume
    mean_kj: Positive
    variation: Variation


class EnergySample(Schema):
    """The impact energy of one block from a trajectory program."""

    volume_m3: Volume
    energy_kj: Amount = Field(description="0 for a block that stops before the structure.")


class Energy(Schema):
    """The energies with which blocks hit the structure, as distributions or as samples."""

    source: Literal["distributions", "samples"]
    distributions: list[EnergyDistribution] = Field(default_factory=list, max_length=MAX_VOLUMES)
    samples: list[EnergySample] = Field(default_factory=list, max_length=MAX_RECORDS)


class Capacity(Schema):
    """The distribution of the energy that the structure withstands."""

    distribution: Literal["lognormal", "normal"] = Field(description="A normal one is cut at 0.")
    mean_kj: Positive = Field(description="Against a block of 1 m³.")
    variation: Variation
    volume_exponent: Annotated[float, Field(ge=-1, le=0.9)] = Field(
        0.0, description="The capacity goes with the volume to this power."
    )


class FailureLoss(Schema):
    deaths: Amount
    repair_cost: Amount
    closure_days: Amount = 0.0
    closure_cost_per_day: Amount = 0.0


class ReliabilityInputs(Inputs):
    """The inputs of a structure_reliability study."""

    frequency: Frequency
    energy: Energy
    capacity: Capacity
    failure: FailureLoss = Field(description="What one failure is expected to cause.")


class ReliabilityChanges(Schema):
    """What a variant of a structure_reliability study changes."""

    capacity_kj: Positive | None = Field(None, description="The new mean.")
    capacity_variation: Variation | None = None
    energy_factor: Annotated[float, Field(ge=0.001, le=1000)] = 1.0
    frequency_factor: Factor = 1.0


def faults(inputs: ReliabilityInputs, valid: ValidFields) -> Iterator[Fault]:
    yield from prefix_faults(
        frequency_faults(inputs.frequency, valid.within("frequency")), "frequency"
    )
    energy = inputs.energy
    yield from prefix_faults(
        repeated_ids(energy.distributions, "volume_m3"), "energy", "distributions"
    )
    if energy.source and not getattr(energy, energy.source):
        yield Fault("rows_needed", ("energy", energy.source))
