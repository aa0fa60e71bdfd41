"""The hazard map: in each zone, how often hailstones of a size fall on one place."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from simulations.arrays import Floats
from simulations.portfolios.data.datasets import Areas
from simulations.portfolios.data.layers import BuildingArrays, Labels
from simulations.portfolios.data.load import load_buildings
from simulations.portfolios.hail.vulnerability import (
    LARGEST_CM,
    Vulnerability,
    vulnerability_faults,
)
from simulations.portfolios.inputs import PortfolioInputs, portfolio_faults, repeated_names
from simulations.study_kind import ValidFields
from simulations.validation.faults import (
    Fault,
    InvalidInput,
    escape_and_truncate,
    format_first_names,
    prefix_faults,
)
from simulations.validation.paths import KeyPath
from simulations.validation.schema import Id, Schema

MAX_ZONES = 100


class HailZone(Schema):
    """A zone in which stones of d cm or more fall n0 · exp(−decay · d) times a year."""

    id: Id
    n0: Annotated[float, Field(ge=1e-3, le=1000)]
    decay: Annotated[float, Field(ge=0.3, le=10, description="λ, per centimetre.")]

    def frequency(self, sizes: Any) -> Floats:
        """How many times a year one place has stones of these sizes in cm, or larger."""
        return self.n0 * np.exp(-self.decay * sizes)

    def size(self, frequencies: Any) -> Floats:
        """The sizes in cm that are reached this many times a year: the inverse of `frequency`."""
        return np.log(self.n0 / frequencies) / self.decay


class ZonedInputs(PortfolioInputs):
    """The inputs that the two hail studies with a hazard map share."""

    zones: list[HailZone] = Field(default_factory=list, max_length=MAX_ZONES)
    zone_map: Areas | None = Field(None, description="In place of the buildings' own zones.")
    vulnerability: Vulnerability
    cell_m: Annotated[float, Field(ge=100, le=5000)] = Field(
        500.0, description="The buildings of a cell share one draw of the damaged share."
    )


def zoned_faults(
    inputs: ZonedInputs, valid: ValidFields, required: Sequence[KeyPath] = ()
) -> Iterator[Fault]:
    """The faults in these shared inputs. `required` has the places of further datasets."""
    zoned = ["zone"] * (len(inputs.zones) > 1 and not inputs.zone_map)
    yield from portfolio_faults(inputs, valid, required, ("x", "y", "value", *zoned), LARGEST_CM)
    yield from vulnerability_faults(inputs.vulnerability)
    yield from prefix_faults(repeated_names(inputs.zones, "id"), "zones")
    if not inputs.zones:
        yield Fault("rows_needed", ("zones",))


def zoned_buildings(inputs: ZonedInputs) -> BuildingArrays:
    """The buildings, with zone codes that are indices into `inputs.zones`.

    A single law serves buildings that name no zone. Otherwise each needs a zone with a law.
    """
    stock = load_buildings(inputs.buildings, inputs.zone_map)
    names = [zone.id for zone in inputs.zones]
    is_one_place = len(names) == 1 and not inputs.zone_map and not any(stock.zone.used())
    codes = np.zeros(stock.count, np.intp) if is_one_place else stock.zone.among(names)
    faults = []
    if unknown := [escape_and_truncate(name) for name in stock.zone.used(codes < 0) if name]:
        faults.append(
            Fault("zones_without_law", ("zones",), {"names": format_first_names(unknown, 12)})
        )
    if not is_one_place and (count := int((stock.zone.among([""]) == 0).sum())):
        place = "zone_map" if inputs.zone_map else "buildings"
        faults.append(Fault("buildings_without_zone", (place,), {"count": count}))
    if faults:
        raise InvalidInput(faults)
    return replace(stock, zone=Labels(names, codes))
