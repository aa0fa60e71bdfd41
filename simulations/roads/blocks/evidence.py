"""The schemas and rules of the evidence on how often blocks fall."""

import math
from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from simulations.roads.blocks.law import LARGEST_M3, SMALLEST_M3
from simulations.study_kind import MAX_RECORDS, ValidFields, repeated_ids, required_faults
from simulations.validation.faults import Fault, escape_and_truncate, format_number, prefix_faults
from simulations.validation.schema import WHOLE, Id, Name, Positive, Schema

MAX_STATEMENTS = 500

Volume = Annotated[float, Field(ge=SMALLEST_M3, le=LARGEST_M3)]
Exponent = Annotated[float, Field(ge=0.01, le=10)]
SomeShare = Annotated[float, Field(ge=1e-6, le=1)]
Variation = Annotated[float, Field(ge=0.001, le=20)]


def lognormal_parameters(mean: float, variation: float) -> tuple[float, float]:
    """A lognormal's λ and ζ, the mean and standard deviation of its logarithm.

    `variation` is the coefficient of variation: the standard deviation over the mean.

    >>> [round(x, 2) for x in lognormal_parameters(4.0, 0.5)]
    [1.27, 0.47]
    """
    variance = math.log1p(variation**2)
    return math.log(mean) - variance / 2, math.sqrt(variance)


class Prior(Schema):
    """Independent lognormal priors of a and b, where a v^−b blocks a year exceed v m³."""

    a_mean: Positive
    a_deviation: Positive
    b_mean: Exponent
    b_deviation: Annotated[float, Field(ge=1e-6, le=10)]


class Expert(Schema):
    """A lognormal estimate of the yearly number of blocks above a volume."""

    name: Name | None = None
    volume_m3: Volume
    mean: Positive | None = None
    variation: Variation | None = Field(None, description="Standard deviation over mean.")
    log_mean: Annotated[float, Field(ge=-30, le=30)] | None = Field(
        None, description="λ. With `log_deviation`, in place of `mean` and `variation`."
    )
    log_deviation: Annotated[float, Field(ge=0.001, le=3)] | None = None

    @property
    def logarithm(self) -> tuple[float, float]:
        """The estimate's λ and ζ, in whichever form it was given."""
        if self.mean and self.variation:
            return lognormal_parameters(self.mean, self.variation)
        return self.log_mean or 0.0, self.log_deviation or 1.0


class Count(Schema):
    """The number of blocks in a range of volumes that were counted over some years."""

    from_m3: Volume
    to_m3: Volume | None = Field(None, description="Left out for all larger blocks.")
    blocks: Annotated[int, Field(ge=0, le=10_000_000), WHOLE]
    years: Positive
    share: SomeShare = Field(description="Of the detached blocks, those that would be counted.")


class Inventory(Schema):
    """A record of the volume of every block above a threshold, over some years."""

    id: Id
    threshold_m3: Volume = Field(description="It is complete from this volume up.")
    years: Positive
    share: SomeShare = Field(description="Of the detached blocks, those that would be recorded.")


class Block(Schema):
    """One recorded block of an inventory."""

    volume_m3: Volume
    inventory: Id | None = Field(None, description="Needed where there are several.")


class Evidence(Schema):
    """All that is known about the frequency of blocks."""

    prior: Prior | None = Field(None, description="Without one, ln a and b are uniform.")
    largest_b: Exponent = Field(
        6.0, description="Uncut, a lognormal b gives small blocks an infinite mean frequency."
    )
    experts: list[Expert] = Field(default_factory=list, max_length=MAX_STATEMENTS)
    counts: list[Count] = Field(default_factory=list, max_length=MAX_STATEMENTS)
    inventories: list[Inventory] = Field(default_factory=list, max_length=MAX_STATEMENTS)
    blocks: list[Block] = Field(default_factory=list, max_length=MAX_RECORDS)

    @property
    def smallest_m3(self) -> float | None:
        """The smallest volume that the evidence covers. None if there is only a prior."""
        volumes = [
            *(expert.volume_m3 for expert in self.experts),
            *(count.from_m3 for count in self.counts),
            *(inventory.threshold_m3 for inventory in self.inventories),
        ]
        return min(volumes, default=None)

    def recorded(self) -> list[tuple[Inventory, list[float]]]:
        """Each inventory with its volumes from its threshold up."""
        volumes: dict[str, list[float]] = {entry.id: [] for entry in self.inventories}
        for block in self.blocks if volumes else ():
            volumes[block.inventory or self.inventories[0].id].append(block.volume_m3)
        return [(i, [v for v in volumes[i.id] if v >= i.threshold_m3]) for i in self.inventories]


def expert_faults(experts: list[Expert]) -> Iterator[Fault]:
    for index, expert in enumerate(experts):
        by_logarithm = (expert.log_mean, expert.log_deviation) != (None, None)
        if by_logarithm and (expert.mean, expert.variation) != (None, None):
            yield Fault("mean_and_logarithm", (index, "mean"))
        else:
            required = ("log_mean", "log_deviation") if by_logarithm else ("mean", "variation")
            yield from prefix_faults(required_faults(expert, *required), index)


def evidence_faults(evidence: Evidence, valid: ValidFields) -> Iterator[Fault]:
    yield from prefix_faults(expert_faults(evidence.experts), "experts")
    yield from prefix_faults(repeated_ids(evidence.inventories), "inventories")
    for index, count in enumerate(evidence.counts):
        if count.to_m3 and count.from_m3 and count.to_m3 <= count.from_m3:
            params = {"low": format_number(count.from_m3)}
            yield Fault("must_exceed", ("counts", index, "to_m3"), params)
    prior = evidence.prior
    if prior and valid("prior", "largest_b") and evidence.largest_b <= prior.b_mean:
        yield Fault("must_exceed", ("largest_b",), {"low": format_number(prior.b_mean)})
    if not (prior or evidence.experts or evidence.counts or evidence.inventories):
        yield Fault("evidence_needed", ("prior",))
    if evidence.blocks and not evidence.inventories:
        yield Fault("rows_needed", ("inventories",))
    elif valid("inventories"):
        known = {entry.id for entry in evidence.inventories}
        for index, block in enumerate(evidence.blocks):
            place = ("blocks", index, "inventory")
            if block.inventory is None and len(known) > 1:
                yield Fault("required", place)
            elif block.inventory is not None and block.inventory not in known:
                yield Fault(
                    "unknown_inventory", place, {"id": escape_and_truncate(block.inventory)}
                )
