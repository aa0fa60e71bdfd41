"""How a project says that an input is uncertain: as a distribution of a factor on it."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from simulations.arrays import midpoints
from simulations.sampling.distributions import Family, Quantiles, quantiles
from simulations.sampling.summaries import Spread, summarise
from simulations.validation.faults import Fault, format_number, prefix_faults
from simulations.validation.schema import Id, Schema, Share

Input = Literal[
    "value",
    "occupants",
    "presence",
    "spatial_probability",
    "traffic",
    "speed",
    "investment",
    "running_cost",
    "lifetime",
    "interest_rate",
    "value_of_life",
]
MAX_UNCERTAIN_INPUTS = 200
LEAST_FACTOR, GREATEST_FACTOR = 0.001, 1000.0

SCOPES: dict[Input, tuple[str, ...]] = {
    "value": ("type", "object"),
    "occupants": ("type", "object"),
    "presence": ("type", "object"),
    "spatial_probability": ("type", "object", "hazard"),
    "traffic": ("type", "object"),
    "speed": ("type", "object"),
    "investment": ("variant",),
    "running_cost": ("variant",),
    "lifetime": ("variant",),
    "interest_rate": (),
    "value_of_life": (),
}
"""The keys that can narrow each input."""

PARAMETERS: dict[Family, dict[str, bool]] = {
    "uniform": {"low": True, "high": True},
    "triangular": {"low": True, "centre": False, "high": True},
    "pert": {"low": True, "centre": False, "high": True},
    "normal": {"low": True, "centre": False, "high": True, "deviation": True},
    "lognormal": {"low": False, "centre": False, "high": False, "deviation": True},
}
"""The parameters of each distribution, and whether each is required."""

_SUMMARY_STEPS = 20_000
# A ratio is divided by these.
_NEVER_ZERO = ("speed", "investment", "running_cost", "lifetime")

Factor = Annotated[float, Field(ge=0, le=GREATEST_FACTOR)]


class Distribution(Schema):
    """The distribution of a factor on the value as entered: 1.2 is 20 % more."""

    distribution: Family
    low: Factor | None = None
    centre: Annotated[float, Field(ge=LEAST_FACTOR, le=GREATEST_FACTOR)] | None = Field(
        None, description="The mode, or a lognormal's median. By default 1."
    )
    high: Factor | None = None
    deviation: Annotated[float, Field(ge=1e-6, le=10)] | None = Field(
        None, description="The standard deviation before truncation; a lognormal's is of ln."
    )

    @property
    def bounds(self) -> tuple[float, float]:
        low = LEAST_FACTOR if self.low is None else self.low
        return low, GREATEST_FACTOR if self.high is None else self.high

    @property
    def quantiles(self) -> Quantiles:
        """The inverse distribution function, from probabilities to factors."""
        return quantiles(self.distribution, *self.bounds, self.centre or 1.0, self.deviation or 0.0)

    @property
    def median(self) -> float:
        return float(self.quantiles(np.array([0.5]))[0])

    @property
    def is_far_from_one(self) -> bool:
        """Whether the factors are so far from 1 that values were probably typed in their place."""
        return not (self.bounds[0] <= 1 <= self.bounds[1] and 1 / 3 <= self.median <= 3)

    def summary(self) -> Spread:
        """The factor's statistics and histogram, from evenly spaced quantiles, not from draws."""
        factors = self.quantiles(midpoints(_SUMMARY_STEPS))
        return summarise(factors, with_histogram=True) | {"standard_error": None}


class UncertainInput(Distribution):
    """An input that Monte Carlo runs vary, with the entries that it covers."""

    input: Input = Field(description="On a road, `occupants` are the persons per vehicle.")
    type: Id | None = Field(None, description="Only for objects of this type.")
    object: Id | None = Field(None, description="Only for this object.")
    hazard: Id | None = Field(None, description="Only for this hazard's spatial probabilities.")
    variant: Id | None = Field(None, description="Only for this variant's measures.")
    drawn: Literal["shared", "each"] = Field(
        "shared", description="One draw for all that it covers, or one per object or measure."
    )
    group: Id | None = Field(None, description="The inputs of a group rise and fall together.")

    @property
    def key(self) -> tuple[str, ...]:
        """The input and its scope. No two uncertain inputs of a project may share it."""
        scope = (self.type, self.object, self.hazard, self.variant)
        return (self.input, *(name or "" for name in scope))

    @property
    def narrowness(self) -> tuple[bool, ...]:
        """A sort key. Of two inputs that cover the same value, the one with the greater counts."""
        return tuple(map(bool, (self.object, self.type, self.hazard, self.variant)))


class Uncertainty(Schema):
    """What Monte Carlo runs vary, and by how much."""

    return_period_spread: Annotated[float, Field(ge=1, le=1000)] = 2.5
    return_period_correlation: Share = 0.9
    vary_vulnerability: bool = Field(True, description="Lethality too.")
    vulnerability_correlation: Share = 0.9
    inputs: Annotated[list[UncertainInput], Field(max_length=MAX_UNCERTAIN_INPUTS)] | None = Field(
        None, description="Further inputs that Monte Carlo runs vary."
    )


def distribution_faults(entry: Distribution) -> Iterator[Fault]:
    """The faults in a distribution's parameters. After a failed validation, any may be None."""
    if (parameters := PARAMETERS.get(entry.distribution)) is None:
        return
    for key in ("low", "centre", "high", "deviation"):
        if getattr(entry, key) is None and parameters.get(key):
            yield Fault("required", (key,))
        elif getattr(entry, key) is not None and key not in parameters:
            yield Fault("not_for_distribution", (key,), {"distribution": entry.distribution})
    (low, high), centre = entry.bounds, entry.centre or 1.0
    if entry.distribution == "lognormal" and low < LEAST_FACTOR:
        yield _too_near_zero(low)
    elif low >= high:
        yield Fault("range_is_empty", ("high",), {"low": format_number(low)})
    elif "centre" in parameters and not low <= centre <= high:
        figures = {"low": low, "centre": centre, "high": high}
        yield Fault(
            "centre_outside_range", ("centre",), {k: format_number(v) for k, v in figures.items()}
        )


def input_faults(entry: UncertainInput) -> Iterator[Fault]:
    """The faults in one uncertain input's distribution and scope."""
    yield from distribution_faults(entry)
    if (scopes := SCOPES.get(entry.input)) is None:
        return
    for key in ("type", "object", "hazard", "variant"):
        if getattr(entry, key) and key not in scopes:
            yield Fault("not_for_input", (key,), {"input": entry.input})
    if entry.drawn == "each" and not scopes:
        yield Fault("not_for_input", ("drawn",), {"input": entry.input})
    if entry.type and entry.object:
        yield Fault("type_and_object", ("object",))
    is_divisor = entry.input in _NEVER_ZERO and entry.distribution != "lognormal"
    if is_divisor and entry.bounds[0] < LEAST_FACTOR:
        yield _too_near_zero(entry.bounds[0])


def _too_near_zero(low: float) -> Fault:
    return Fault("too_small", ("low",), {"limit": LEAST_FACTOR, "given": format_number(low)})


def uncertainty_faults(uncertainty: Uncertainty) -> Iterator[Fault]:
    """The faults in all uncertain inputs, and between them."""
    seen = set()
    drawn_in_group: dict[str, tuple[str, bool]] = {}
    for index, entry in enumerate(uncertainty.inputs or ()):
        yield from prefix_faults(input_faults(entry), "inputs", index)
        if entry.input and entry.key in seen:
            yield Fault("duplicate_uncertain_input", ("inputs", index, "input"))
        seen.add(entry.key)
        if entry.group and entry.input and entry.drawn:
            way = (entry.drawn, entry.drawn == "each" and "variant" in SCOPES[entry.input])
            if drawn_in_group.setdefault(entry.group, way) != way:
                yield Fault("group_drawn_unlike", ("inputs", index, "drawn"), {"id": entry.group})
