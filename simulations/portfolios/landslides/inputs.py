"""The schemas and rules of a landslide_event study."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from simulations.portfolios.data.datasets import Areas, Grid, Points
from simulations.portfolios.inputs import PortfolioInputs, ReturnPeriod, portfolio_faults
from simulations.study_kind import ValidFields, repeated_ids
from simulations.validation.faults import Fault, format_number, prefix_faults
from simulations.validation.paths import KeyPath
from simulations.validation.schema import WHOLE, Id, Positive, Schema

MAX_MAPS, MAX_RAIN_MM = 10, 5000
Rain = Annotated[float, Field(ge=0, le=MAX_RAIN_MM)]


class Rainfall(Schema):
    """The map of one rainfall, with its return period."""

    return_period: ReturnPeriod
    rain: Grid | None = Field(None, description="In millimetres.")


class RainClass(Schema):
    """A class of rainfall, from this amount up to the next class's."""

    from_mm: Annotated[float, Field(ge=0.1, le=MAX_RAIN_MM)]


class GammaLaw(Schema):
    """The landslides in a square kilometre of one lithology and class of rain: ⌊gamma⌋.

    `alpha` is the shape and `beta` the scale. With an `alpha` of 0 there are none.
    """

    lithology: Id
    from_mm: Rain
    alpha: Annotated[float, Field(ge=0, le=100)]
    beta: Annotated[float, Field(ge=0, le=100)]


class LandslideInputs(PortfolioInputs):
    """The inputs of a landslide_event study."""

    rainfalls: list[Rainfall] = Field(default_factory=list, max_length=MAX_MAPS)
    lithology: Areas | None = None
    susceptible: Areas | None = None
    zone_map: Areas | None = None
    law: Literal["typed", "fitted_gamma", "empirical"]
    classes: list[RainClass] = Field(
        default_factory=list, max_length=20, description="A further one lies below the lowest."
    )
    laws: list[GammaLaw] = Field(default_factory=list, max_length=1000)
    inventory: Points | None = None
    inventory_rain: Grid | None = Field(
        None, description="What set the inventory's landslides off. By default, the first map."
    )
    reach_m: Annotated[float, Field(ge=10, le=1000)] = Field(
        description="A landslide this near to a building hits it."
    )
    mean_cost: Positive = Field(description="Of one hit.")
    runs: Annotated[int, Field(ge=10, le=1_000_000), WHOLE] = 10_000


def faults(inputs: LandslideInputs, valid: ValidFields) -> Iterator[Fault]:
    maps: list[KeyPath] = [("rainfalls", at, "rain") for at in range(max(len(inputs.rainfalls), 1))]
    fitted: list[KeyPath] = [("inventory",)] * (inputs.law in ("fitted_gamma", "empirical"))
    required = [*maps, ("lithology",), *fitted]
    yield from portfolio_faults(inputs, valid, required, ("x", "y"), MAX_RAIN_MM)
    yield from prefix_faults(repeated_ids(inputs.rainfalls, "return_period"), "rainfalls")
    yield from prefix_faults(repeated_ids(inputs.classes, "from_mm"), "classes")
    for table in ("classes", *["laws"] * (inputs.law == "typed")):
        if not getattr(inputs, table):
            yield Fault("rows_needed", (table,))
    if inputs.law != "typed" or not inputs.classes or not valid("classes", "laws"):
        return
    limits, seen = sorted({0.0, *(row.from_mm for row in inputs.classes)}), set()
    for at, law in enumerate(inputs.laws):
        if law.from_mm not in limits:
            listed = {"limits": ", ".join(map(format_number, limits))}
            yield Fault("not_a_class_limit", ("laws", at, "from_mm"), listed)
        elif (key := (law.lithology.casefold(), law.from_mm)) in seen:
            yield Fault("listed_twice", ("laws", at, "lithology"), {"id": law.lithology})
        else:
            seen.add(key)
