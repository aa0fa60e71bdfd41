"""Bayesian updating of a and b by quadrature (Straub and Schubert 2008, eqs. 9 to 15).

With u = ln a, every kind of evidence leaves the log density in one form:
−P u²/2 + Q(b) u − C(b) e^u + D(b). That is concave in u, so each b gets a row of nodes that
follows its own ridge, however narrow.
"""

import math
from collections.abc import Callable

import numpy as np

from simulations.arrays import Floats
from simulations.roads.blocks.evidence import Evidence, lognormal_parameters
from simulations.roads.blocks.law import PowerLaw
from simulations.validation.faults import Fault, InvalidInput

_ROWS, _NODES_A_ROW = 200, 64
_DROP = 32.0
"""Nodes reach to where the log density is this far below its peak: 8 σ of a normal one."""
_SMALLEST_B, _FARTHEST_U = 1e-3, 250.0
_MAX_AT_THE_CUT = 0.01
# Shifts each row's nodes, so that percentiles do not come in steps.
_GOLDEN = (math.sqrt(5) - 1) / 2

Recorded = list[tuple[float, float, int, float]]
"""Each inventory's threshold, exposure in years, number of blocks and Σ ln(v / threshold)."""


class _Density:
    """The log density of u = ln a and ln b, up to a constant, at some values of b.

    `p`, `q`, `c` and `d` are the module's P, Q, C and D. `mode` is the likeliest u for each b.
    """

    def __init__(self, evidence: Evidence, recorded: Recorded, b: Floats) -> None:
        self.p, self.q, self.c, self.d = 0.0, np.zeros_like(b), np.zeros_like(b), np.zeros_like(b)
        if prior := evidence.prior:
            self._add_normal(*lognormal_parameters(prior.a_mean, prior.a_deviation / prior.a_mean))
            centre, spread = lognormal_parameters(prior.b_mean, prior.b_deviation / prior.b_mean)
            self.d -= ((np.log(b) - centre) / spread) ** 2 / 2
        else:
            self.d += np.log(b)
        for expert in evidence.experts:
            # The lognormal density's 1/x moves its peak by −ζ².
            centre, spread = expert.logarithm
            self._add_normal(centre - spread**2 + b * math.log(expert.volume_m3), spread)
        for count in evidence.counts:
            span = math.log(count.to_m3 / count.from_m3) if count.to_m3 else math.inf
            in_range = count.from_m3**-b * -np.expm1(-b * span)
            self.q += count.blocks
            self.c += count.years * count.share * in_range
            self.d += count.blocks * np.log(in_range)
        for threshold, years, blocks, log_excess in recorded:
            self.q += blocks
            self.c += years * threshold**-b
            self.d += blocks * (np.log(b) - b * math.log(threshold)) - b * log_excess
        ends = np.full_like(b, _FARTHEST_U)
        self.mode = _bisect_each(lambda u: self.q - self.p * u - self.c * np.exp(u), -ends, ends)
        self.peak = self.at(self.mode)

    def _add_normal(self, centre: Floats | float, spread: float) -> None:
        self.p += spread**-2
        self.q += centre / spread**2
        self.d -= (centre / spread) ** 2 / 2

    def at(self, u: Floats) -> Floats:
        return -self.p * u**2 / 2 + self.q * u - self.c * np.exp(u) + self.d

    def edge(self, direction: int) -> Floats:
        """For each b, the u below (−1) or above (1) the mode where the nodes end."""
        far = np.full_like(self.mode, direction * _FARTHEST_U)
        return _bisect_each(lambda u: self.at(u) - self.peak + _DROP, self.mode, far)


def _bisect_each(function: Callable[[Floats], Floats], above: Floats, below: Floats) -> Floats:
    """The roots, element by element, of a function that is positive at `above` and not `below`."""
    for _ in range(60):
        middle = (above + below) / 2
        is_above = function(middle) > 0
        above, below = np.where(is_above, middle, above), np.where(is_above, below, middle)
    return above


def posterior(evidence: Evidence) -> PowerLaw:
    """The posterior of a and b on 12,800 weighted nodes, with their means as the best pair.

    The likelihoods are eq. 12 for inventories, eq. 13 for experts and eq. 14 for counts. Raises
    `InvalidInput` if there is no prior and the evidence leaves a or b open.
    """
    recorded = [
        (
            i.threshold_m3,
            i.years * i.share,
            len(v),
            float(np.log(np.divide(v, i.threshold_m3)).sum()),
        )
        for i, v in evidence.recorded()
    ]
    seen = sum(count.blocks for count in evidence.counts) + sum(row[2] for row in recorded)
    if not (evidence.prior or evidence.experts or seen):
        raise InvalidInput([Fault("law_not_supported", ("prior",))])

    low, high = _range_of_log_b(evidence, recorded)
    b = np.exp(low + (high - low) * (np.arange(_ROWS) + 0.5) / _ROWS)
    density = _Density(evidence, recorded, b)
    left, right = density.edge(-1), density.edge(1)
    steps = np.arange(_NODES_A_ROW)[:, np.newaxis] + np.arange(_ROWS) * _GOLDEN % 1
    u = left + (right - left) * steps / _NODES_A_ROW
    weights = np.exp(density.at(u) - density.peak.max()) * (right - left)
    weights /= weights.sum()

    by_b = weights.sum(axis=0)
    is_cut = by_b[b > 0.8 * evidence.largest_b].sum() > _MAX_AT_THE_CUT
    if not np.isfinite(weights).all() or (is_cut and not evidence.prior):
        raise InvalidInput([Fault("law_not_supported", ("prior",))])
    a, every_b, weights = np.exp(u).ravel(), np.broadcast_to(b, u.shape).ravel(), weights.ravel()
    return PowerLaw(a, every_b, weights, (float(a @ weights), float(b @ by_b)))


def _range_of_log_b(evidence: Evidence, recorded: Recorded) -> tuple[float, float]:
    """The bounds of ln b outside which the posterior is negligible, found by zooming in."""
    low, high = math.log(_SMALLEST_B), math.log(evidence.largest_b)
    for _ in range(8):
        grid = np.linspace(low, high, 400)
        peaks = _Density(evidence, recorded, np.exp(grid)).peak
        inside = np.flatnonzero(~(peaks < peaks.max() - _DROP))
        low, high = grid[max(inside[0] - 1, 0)], grid[min(inside[-1] + 1, grid.size - 1)]
        if inside[-1] - inside[0] > grid.size / 10:
            break
    return low, high
