"""From the datasets of a checked study to arrays."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from simulations.arrays import Flags, Floats
from simulations.portfolios.data import synthetic
from simulations.portfolios.data.datasets import Areas, Buildings, Grid, Synthetic
from simulations.portfolios.data.encoding import unpack_numbers, unpack_texts
from simulations.portfolios.data.grids import GridSpec, Raster
from simulations.portfolios.data.layers import BuildingArrays, Labels, Regions, Shapes
from simulations.study_kind import RunContext
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import KeyPath


def load_buildings(
    data: Buildings | None, zones: Areas | None = None, *, with_footprints: bool = False
) -> BuildingArrays:
    """The buildings as arrays. A map of `zones` replaces the buildings' own column of zones."""
    assert data is not None, "the rules ask for them"
    stock = synthetic.buildings(data.synthetic) if data.synthetic else _unpack_buildings(data)
    if zones:
        stock = replace(stock, zone=load_regions(zones, synthetic.zones).names_at(stock.x, stock.y))
    if with_footprints and data.footprints:
        return replace(stock, footprints=Shapes.unpacked(data.footprints))
    return stock


def _unpack_buildings(data: Buildings) -> BuildingArrays:
    columns = ((name, getattr(data, name)) for name in ("x", "y", "value", "built"))
    numbers = {name: unpack_numbers(column) for name, column in columns if column is not None}
    count = next(iter(numbers.values())).size

    def column(name: str) -> Floats:
        return numbers[name] if name in numbers else np.full(count, np.nan)

    zone, group = (
        Labels([""], np.zeros(count, np.intp))
        if texts is None
        else Labels.from_texts(unpack_texts(texts))
        for texts in (data.zone, data.group)
    )
    return BuildingArrays(
        column("x"), column("y"), column("value"), column("built"), zone, group, data.crs
    )


def load_ids(data: Buildings) -> list[str]:
    """The id of each building. Synthetic buildings are numbered from 1."""
    if data.synthetic:
        return [str(number + 1) for number in range(data.synthetic.count)]
    return unpack_texts(data.id)


def load_raster(data: Grid | None, synthesise: Callable[[Synthetic], Raster]) -> Raster:
    """The dataset as a raster. `synthesise` makes it if the dataset is synthetic."""
    assert data is not None, "the rules ask for it"
    if data.synthetic:
        return synthesise(data.synthetic)
    values, columns = unpack_numbers(data.values), data.columns or 1
    corner = data.west or 0.0, data.north or 0.0
    return Raster(GridSpec(*corner, data.cell_m or 1.0, columns, values.size // columns), values)


def load_regions(data: Areas | None, synthesise: Callable[[Synthetic], Regions]) -> Regions:
    """The dataset as regions. `synthesise` makes them if the dataset is synthetic."""
    assert data is not None, "the rules ask for it"
    if data.synthetic:
        return synthesise(data.synthetic)
    assert data.polygons is not None, "the rules ask for them"
    return Regions(Shapes.unpacked(data.polygons), Labels.from_texts(unpack_texts(data.name)))


def check_coverage(is_outside: Flags, place: KeyPath, context: RunContext) -> None:
    """Warns if some buildings are outside the map at `place`, and raises if all of them are."""
    if is_outside.all():
        raise InvalidInput([Fault("no_building_inside", place)])
    if is_outside.any():
        context.warn("buildings_off_the_map", *place, count=int(is_outside.sum()))
