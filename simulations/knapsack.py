"""The multiple-choice knapsack problem: the best options within a budget, one per site at most."""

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
    """The chosen options, as one flag for each."""

    chosen: Flags
    is_proven_best: bool
    """False if the time ran out first."""


def select_within_budget(
    budget: float, sites: Indices, prices: Floats, aims: Sequence[Floats]
) -> Selection:
    """The options that maximise the aims within the budget, by integer programming.

    `sites`, `prices` and each aim have shape (options,). Each aim only breaks the ties of the aims
    before it, and the lowest total price breaks any that remain.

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
    constraints: list[Any] = [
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
            solution = milp(
                -merits,
                integrality=1,
                bounds=Bounds(0, is_possible),
                constraints=constraints,
                options=options,
            )
            if solution.x is None:
                break
            if math.fsum(prices[solution.x > 0.5]) <= budget * (1 + 1e-15):
                chosen = solution.x > 0.5
                break
            # Over the budget by less than the solver notices.
            constraints.append(LinearConstraint(solution.x > 0.5, ub=(solution.x > 0.5).sum() - 1))
        is_proven &= time.monotonic() < deadline
        constraints.append(
            LinearConstraint(merits, lb=merits[chosen].sum() - _RELATIVE_GAP * _SCALE)
        )
    return Selection(chosen, is_proven)
