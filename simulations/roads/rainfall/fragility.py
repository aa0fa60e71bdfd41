"""Step 4: a lognormal fragility curve, by maximum likelihood."""

import math
from typing import NamedTuple

import numpy as np

from simulations.arrays import Floats
from simulations.validation.faults import Fault, InvalidInput


class Fragility(NamedTuple):
    median_mm: float
    log_deviation: float
    log_likelihood: float | None = None

    def at(self, rainfall: Floats) -> Floats:
        from scipy.special import ndtr

        return ndtr(np.log(np.maximum(rainfall, 1e-300) / self.median_mm) / self.log_deviation)


def fit(peaks: Floats, failed: Floats, slopes: int) -> Fragility:
    """In each event, so many of the slopes failed. It is a probit regression on ln(peak)."""
    from scipy.special import log_ndtr, ndtri

    held, x = slopes - failed, np.log(peaks)
    if not failed.any():
        raise InvalidInput([Fault("no_failures_to_fit")])
    if not held.any() or x[failed > 0].min() >= x[held > 0].max():
        raise InvalidInput([Fault("perfect_separation")])
    if x @ failed / failed.sum() <= x @ held / held.sum():
        raise InvalidInput([Fault("failures_not_in_heavy_rain")])
    design = np.column_stack([np.ones(x.size), x - x.mean()])

    def likelihood(parameters: Floats) -> float:
        z = design @ parameters
        return float(failed @ log_ndtr(z) + held @ log_ndtr(-z))

    # Newton's method. The likelihood is concave, so halving a step always helps.
    parameters = np.array([ndtri(failed.sum() / (slopes * x.size)), 0.0])
    for _ in range(200):
        z = design @ parameters
        density = -(z**2) / 2 - math.log(2 * math.pi) / 2
        up, down = np.exp(density - log_ndtr(z)), np.exp(density - log_ndtr(-z))
        curvature = failed * up * (up + z) + held * down * (down - z)
        gradient = design.T @ (failed * up - held * down)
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
