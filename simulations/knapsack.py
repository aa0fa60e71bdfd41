"""The options, at most one per site, that do the most within a budget."""

import math
import time
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from simulations.arrays import Flags, Floats, Indices

SECONDS = 10.0
_RELATIVE_GAP = 1e-9
# The solver's tolerances are absolute, so every row is scaled to this size.
_SCALE = 1e6


class Selection(NamedTuple):
    chosen: Flags
    is_proven_best: bool
    """False if the time ran out first."""


def select_within_budget(
    budget: float, sites: Indices, prices: Floats, aims: Sequence[Floats]
) -> Selection:
    """Each option has its site, its price and a merit under each aim.

    An aim only decides between choices that tie under the aims before it; the last is thrift.

    >>> sites, prices, benefits = np.array([0, 0, 1]), np.array([6.0, 4, 5]), np.array([9.0, 5, 5])
    >>> select_within_budget(9, sites, prices, [benefits]).chosen.tolist()
    [False, True, True]
    """
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    chosen, is_proven = np.zeros(sites.size, dtype=bool), True
    is_possible = (prices <= budget) & np.any([aim > 0 for aim in aims], axis=0)
    if not is_possible.any():
        return Selection(chosen, is_proven)
    per_site = csr_array((np.ones(sites.size), (sites, np.arange(sites.size))))
    scale = _SCALE / (budget or 1)
    rules: list[Any] = [
        LinearConstraint(per_site, ub=1),
        LinearConstraint(prices * is_possible * scale, ub=budget * scale),
    ]
    deadline = time.monotonic() + SECONDS
    for aim in (*aims, -prices):
        merits = np.where(is_possible, aim, 0)
        if not (largest := np.abs(merits).max()):
            continue
        merits = merits / largest * _SCALE
        while (seconds := deadline - time.monotonic()) > 0:
            options = {"mip_rel_gap": _RELATIVE_GAP, "time_limit": seconds}
            found = milp(
                -merits,
                integrality=1,
                bounds=Bounds(0, is_possible),
                constraints=rules,
                options=options,
            )
            if found.x is None:
                break
            if math.fsum(prices[found.x > 0.5]) <= budget * (1 + 1e-15):
                chosen = found.x > 0.5
                break
            # Over the budget by less than the solver notices.
            rules.append(LinearConstraint(found.x > 0.5, ub=(found.x > 0.5).sum() - 1))
        is_proven &= time.monotonic() < deadline
        rules.append(LinearConstraint(merits, lb=merits[chosen].sum() - _RELATIVE_GAP * _SCALE))
    return Selection(chosen, is_proven)
