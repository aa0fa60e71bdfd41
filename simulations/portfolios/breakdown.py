"""A portfolio's losses by zone and by cell, for its result."""

import numpy as np

from simulations.arrays import Floats, Indices, sum_by
from simulations.portfolios.data.grids import GridSpec
from simulations.portfolios.data.layers import BuildingArrays
from simulations.validation.paths import JsonDict

_MAX_ZONES_LISTED = 5000


def by_zone(stock: BuildingArrays, losses: Floats) -> list[JsonDict]:
    """A row for each zone, the highest loss first, from `losses` of shape (buildings,).

    The list is empty if no building has a zone.
    """
    names, codes = stock.zone
    counts, values, sums = (
        sum_by(codes, weights, len(names))
        for weights in (np.ones(stock.count), stock.value, losses)
    )
    order = [at for at in np.argsort(-sums, kind="stable")[:_MAX_ZONES_LISTED] if counts[at]]
    return [
        {"zone": names[at], "buildings": counts[at], "value": values[at], "loss": sums[at]}
        for at in (order if any(names) else ())
    ]


def loss_map(frame: GridSpec, cells: Indices, losses: Floats, crs: str | None) -> JsonDict:
    """The map of the losses summed by cell, from the cell and the loss of each building."""
    used, index = np.unique(cells, return_inverse=True)
    return frame.as_map(used, sum_by(index, losses, used.size), crs)


def exposure(stock: BuildingArrays) -> JsonDict:
    """The number of buildings and their total value."""
    return {"buildings": stock.count, "value": float(stock.value.sum())}
