"""P(capacity < energy | volume).

Between and beyond the given volumes, blocks keep their speed: energy goes with the volume. Between
two of them, the two results are blended by the logarithm of the volume.
"""

import math
from typing import NamedTuple

import numpy as np

from simulations.arrays import Floats, sum_by
from simulations.roads.blocks.evidence import lognormal_parameters
from simulations.roads.reliability.inputs import MAX_VOLUMES, Capacity, Energy

_LEVELS = 1500
_POOLED_VOLUMES = 12


class Load(NamedTuple):
    """The energies of one volume, as weighted levels. The weights lack the blocks that stop."""

    volume_m3: float
    log_energies: Floats
    weights: Floats
    samples: int | None = None


def loads(energy: Energy) -> list[Load]:
    if energy.source == "samples":
        return _of_samples(*np.array([(s.volume_m3, s.energy_kj) for s in energy.samples]).T)
    z = np.linspace(-8, 8, _LEVELS)
    weights = np.exp(-(z**2) / 2) / np.exp(-(z**2) / 2).sum()
    found = []
    for row in sorted(energy.distributions, key=lambda row: row.volume_m3):
        centre, spread = lognormal_parameters(row.mean_kj, row.variation)
        found.append(Load(row.volume_m3, centre + spread * z, weights))
    return found


def _of_samples(volumes: Floats, energies: Floats) -> list[Load]:
    """A program that draws a volume for each run has its runs pooled in classes of equal size."""
    distinct, group = np.unique(volumes, return_inverse=True)
    if distinct.size > MAX_VOLUMES:
        before = np.bincount(group).cumsum() - np.bincount(group)
        classes = min(_POOLED_VOLUMES, max(volumes.size // 100, 1))
        group = (before * classes // volumes.size)[group]
    found = []
    for number in np.unique(group):
        own, energy = volumes[group == number], energies[group == number]
        volume = float(own[0]) if np.ptp(own) == 0 else math.exp(np.log(own).mean())
        logs = np.log((energy * volume / own)[energy > 0])
        weights = np.full(logs.size, 1 / own.size)
        if logs.size > _LEVELS:
            # In narrow bins, and not by percentiles, which would lose the tail.
            bins = np.digitize(logs, np.linspace(logs.min(), logs.max(), _LEVELS)) - 1
            counts = np.bincount(bins, minlength=_LEVELS)
            logs = sum_by(bins, logs, _LEVELS)[counts > 0] / counts[counts > 0]
            weights = counts[counts > 0] / own.size
        found.append(Load(volume, logs, weights, own.size))
    return found


def _capacity_below(capacity: Capacity, log_energies: Floats) -> Floats:
    from scipy.special import ndtr

    variation = max(capacity.variation, 1e-9)
    if capacity.distribution == "lognormal":
        centre, spread = lognormal_parameters(capacity.mean_kj, variation)
        return ndtr((log_energies - centre) / spread)
    z = (np.exp(log_energies) / capacity.mean_kj - 1) / variation
    return (ndtr(z) - ndtr(-1 / variation)) / ndtr(1 / variation)


def fragility(
    given: list[Load], capacity: Capacity, energy_factor: float, volumes: Floats
) -> Floats:
    log_volumes, known = np.log(volumes), np.log([load.volume_m3 for load in given])
    failing = np.zeros(volumes.size)
    for load, at, is_own in zip(given, known, np.eye(len(given)), strict=True):
        blend = np.interp(log_volumes, known, is_own)
        near = log_volumes[blend > 0]
        shifts = near - at - capacity.volume_exponent * near + math.log(energy_factor)
        below = _capacity_below(capacity, shifts[:, np.newaxis] + load.log_energies)
        failing[blend > 0] += blend[blend > 0] * (below @ load.weights)
    return np.clip(failing, 0, 1)
