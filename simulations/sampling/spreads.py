"""A quantity that varies from draw to draw, as a user describes it."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from simulations.arrays import Floats, midpoints
from simulations.sampling.distributions import quantiles
from simulations.validation.faults import Fault, format_number
from simulations.validation.schema import Schema

Shape = Literal["fixed", "uniform", "whole_numbers", "triangular", "pert", "normal", "lognormal"]
PARAMETERS: dict[Shape, tuple[str, ...]] = {
    "fixed": ("centre",),
    "uniform": ("low", "high"),
    "whole_numbers": ("low", "high"),
    "triangular": ("low", "centre", "high"),
    "pert": ("low", "centre", "high"),
    "normal": ("low", "centre", "high", "deviation"),
    "lognormal": ("low", "centre", "high", "deviation"),
}
_Value = Annotated[float, Field(ge=-1e9, le=1e9)]
_STEPS = 20_000


class Varying(Schema):
    """The distribution of a quantity. The normal and the lognormal are cut at `low` and `high`."""

    distribution: Shape
    low: _Value | None = None
    centre: _Value | None = Field(
        None, description="The fixed value, the mode, or a lognormal's median."
    )
    high: _Value | None = None
    deviation: Annotated[float, Field(ge=1e-6, le=1e9)] | None = Field(
        None, description="The standard deviation before the cut; a lognormal's is of ln."
    )

    def at(self, uniform: Floats) -> Floats:
        """The quantiles at these uniform numbers.

        >>> Varying(distribution="whole_numbers", low=1, high=2).at(np.array([0.49, 0.5])).tolist()
        [1.0, 2.0]
        """
        low, centre, high = (value or 0.0 for value in (self.low, self.centre, self.high))
        if self.distribution == "fixed":
            return np.full_like(uniform, centre)
        if self.distribution == "whole_numbers":
            return np.floor(low + (high - low + 1) * uniform)
        return quantiles(self.distribution, low, high, centre, self.deviation or 0.0)(uniform)

    @property
    def mean(self) -> float:
        if self.distribution in ("uniform", "whole_numbers"):
            return ((self.low or 0.0) + (self.high or 0.0)) / 2
        return float(self.at(midpoints(_STEPS)).mean())


def spread_faults(spread: Varying, minimum: float, maximum: float = 1e9) -> Iterator[Fault]:
    """The faults in the distribution of a quantity that must lie within these bounds."""
    required = PARAMETERS.get(spread.distribution, ())
    minimum = max(minimum, 1e-6) if spread.distribution == "lognormal" else minimum
    for name in ("low", "centre", "high", "deviation") if required else ():
        value = getattr(spread, name)
        given = {"given": format_number(value or 0)}
        if name not in required and value is not None:
            yield Fault("not_for_distribution", (name,), {"distribution": spread.distribution})
        elif value is None and name in required:
            yield Fault("required", (name,))
        elif value is None or name == "deviation":
            continue
        elif not minimum <= value <= maximum:
            code, limit = ("too_small", minimum) if value < minimum else ("too_large", maximum)
            yield Fault(code, (name,), given | {"limit": format_number(limit)})
        elif spread.distribution == "whole_numbers" and value != int(value):
            yield Fault("not_a_whole_number", (name,), given)
    if spread.low is not None and spread.high is not None:
        ends = {"low": format_number(spread.low), "high": format_number(spread.high)}
        if spread.high <= spread.low:
            yield Fault("must_exceed", ("high",), ends)
        elif spread.centre is not None and not spread.low <= spread.centre <= spread.high:
            yield Fault("must_lie_between", ("centre",), ends)
