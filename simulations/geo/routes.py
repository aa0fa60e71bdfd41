"""Joining road sections that continue one another."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import scipy
import shapely

from simulations.arrays import Geometries

TOLERANCE_M = 0.5


def connected_routes(lines: Geometries, kinds: Sequence[str]) -> list[list[int]]:
    """The indices of the lines in each chain of two or more that are of one kind and end to end.

    Coordinates are in metres. A chain stops where three or more lines meet, since nothing says
    which road goes on. Joining a whole network would count the vehicle's length once for all its
    roads, and so understate the deaths.
    """
    parts, owner = shapely.get_parts(lines, return_index=True)
    ends = np.concatenate([shapely.get_point(parts, 0), shapely.get_point(parts, -1)])
    owner = np.tile(owner, 2)
    first, second = shapely.STRtree(ends).query(ends, predicate="dwithin", distance=TOLERANCE_M)
    kind = np.asarray(kinds)[owner]
    alike = (first != second) & (kind[first] == kind[second])
    first, second = first[alike], second[alike]
    neighbours = np.bincount(first, minlength=ends.size)
    paired = (neighbours[first] == 1) & (neighbours[second] == 1)

    if not paired.any():
        return []
    links = (owner[first[paired]], owner[second[paired]])
    graph = scipy.sparse.coo_array((np.ones(paired.sum()), links), shape=(len(lines),) * 2)
    groups = defaultdict(list)
    for line, group in enumerate(scipy.sparse.csgraph.connected_components(graph)[1].tolist()):
        groups[group].append(line)
    return [group for group in groups.values() if len(group) > 1]
