"""Step 4: a lognormal fragility curve, by maximum likelihood."""

import math
from typing import NamedTuple

import numpy as np

from simulations.arrays import Floats
from simulations.validation.faults import Fault, InvalidInput


class Fragility(NamedTuple):
    """A lognormal curve of a slope's probability of failure against the effective rainfall."""

    median_mm: float
    log_deviation: float
    log_likelihood: float | None = None

    def at(self, rainfall: Floats) -> Floats:
        """The probability of failure, Φ(ln(rainfall / median) / log_deviation), at rain in mm."""
        from scipy.special import ndtr

        return ndtr(np.log(np.maximum(rainfall, 1e-300) / self.median_mm) / self.log_deviation)


def fit(peaks: Floats, failed: Floats, slopes: int) -> Fragility:
    """The maximum-likelihood curve of one class, by a probit regression on ln(peak).

    `peaks` is the highest effective rainfall in mm, and `failed` is how many of the class's
    `slopes` failed, both of shape (events,). Raises `InvalidInput` if no rising curve fits.
    """
    from scipy.special import log_ndtr, ndtri

    survived, x = slopes - failed, np.log(peaks)
    if not failed.any():
        raise InvalidInput([Fault("no_failures_to_fit")])
    if not survived.any() or x[failed > 0].min() >= x[survived > 0].max():
        raise InvalidInput([Fault("perfect_separation")])
    if x @ failed / failed.sum() <= x @ survived / survived.sum():
        raise InvalidInput([Fault("failures_not_in_heavy_rain")])
    design = np.column_stack([np.ones(x.size), x - x.mean()])

    def likelihood(parameters: Floats) -> float:
        z = design @ parameters
        return float(failed @ log_ndtr(z) + survived @ log_ndtr(-z))

    # Newton's method. The likelihood is concave, so halving a step always helps.
    parameters = np.array([ndtri(failed.sum() / (slopes * x.size)), 0.0])
    for _ in range(200):
        z = design @ parameters
        density = -(z**2) / 2 - math.log(2 * math.pi) / 2
        up, down = np.exp(density - log_ndtr(z)), np.exp(density - log_ndtr(-z))
        curvature = failed * up * (up + z) + survived * down * (down - z)
        gradient = design.T @ (failed * up - survived * down)
        step = np.linalg.lstsq(design.T * curvature @ design, gradient)[0]
        reached = likelihood(parameters)
        while abs(step).max() > 1e-12 and not likelihood(parameters + step) >= reached:
            step /= 2
        parameters = parameters + step
        if abs(step).max() < 1e-10:
            break
    if parameters[1] < 0.05:
        raise InvalidInput([Fault("failures_not_in_heavy_rain")])
    median = math.exp(min(x.mean() - parameters[0] / parameters[1], 700))
    return Fragility(median, float(1 / parameters[1]), likelihood(parameters))
