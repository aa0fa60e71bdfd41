"""The fragility of a structure: P(capacity < energy | volume)."""

import math
from typing import NamedTuple

import numpy as np

from simulations.arrays import Floats, sum_by
from simulations.roads.blocks.evidence import lognormal_parameters
from simulations.roads.reliability.inputs import MAX_VOLUMES, Capacity, Energy

_LEVELS = 1500
_POOLED_VOLUMES = 12


class Load(NamedTuple):
    """The distribution of the impact energy of blocks of one volume.

    `log_energies`, ln(kJ), and `weights` have shape (levels,). The weights sum to the share of the
    blocks that reach the structure.
    """

    volume_m3: float
    log_energies: Floats
    weights: Floats
    samples: int | None = None


def loads(energy: Energy) -> list[Load]:
    """The distribution of the energy at each given volume, in rising order of volume."""
    if energy.source == "samples":
        return _from_samples(*np.array([(s.volume_m3, s.energy_kj) for s in energy.samples]).T)
    z = np.linspace(-8, 8, _LEVELS)
    weights = np.exp(-(z**2) / 2) / np.exp(-(z**2) / 2).sum()
    by_volume = []
    for row in sorted(energy.distributions, key=lambda row: row.volume_m3):
        centre, spread = lognormal_parameters(row.mean_kj, row.variation)
        by_volume.append(Load(row.volume_m3, centre + spread * z, weights))
    return by_volume


def _from_samples(volumes: Floats, energies: Floats) -> list[Load]:
    """The loads from samples of volume in m³ and energy in kJ.

    Samples with many different volumes are pooled in classes with equal numbers of samples.
    """
    distinct, group = np.unique(volumes, return_inverse=True)
    if distinct.size > MAX_VOLUMES:
        before = np.bincount(group).cumsum() - np.bincount(group)
        classes = min(_POOLED_VOLUMES, max(volumes.size // 100, 1))
        group = (before * classes // volumes.size)[group]
    by_volume = []
    for number in np.unique(group):
        members, energy = volumes[group == number], energies[group == number]
        volume = float(members[0]) if np.ptp(members) == 0 else math.exp(np.log(members).mean())
        logs = np.log((energy * volume / members)[energy > 0])
        weights = np.full(logs.size, 1 / members.size)
        if logs.size > _LEVELS:
            # In narrow bins, and not by percentiles, which would lose the tail.
            bins = np.digitize(logs, np.linspace(logs.min(), logs.max(), _LEVELS)) - 1
            counts = np.bincount(bins, minlength=_LEVELS)
            logs = sum_by(bins, logs, _LEVELS)[counts > 0] / counts[counts > 0]
            weights = counts[counts > 0] / members.size
        by_volume.append(Load(volume, logs, weights, members.size))
    return by_volume


def _capacity_below(capacity: Capacity, log_energies: Floats) -> Floats:
    """The probability that the capacity at 1 m³ is below each energy, given as ln(kJ)."""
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
    """The probability that one block breaks the structure, at each of the `volumes` in m³.

    This is the inner integral of eq. 20 in Straub and Schubert (2008). Between and beyond the given
    volumes, blocks keep their speed, so the energy is proportional to the volume. Between two of
    them, the two results are blended by the logarithm of the volume.
    """
    log_volumes, known = np.log(volumes), np.log([load.volume_m3 for load in given])
    failing = np.zeros(volumes.size)
    for load, at, indicator in zip(given, known, np.eye(len(given)), strict=True):
        blend = np.interp(log_volumes, known, indicator)
        near = log_volumes[blend > 0]
        shifts = near - at - capacity.volume_exponent * near + math.log(energy_factor)
        below = _capacity_below(capacity, shifts[:, np.newaxis] + load.log_energies)
        failing[blend > 0] += blend[blend > 0] * (below @ load.weights)
    return np.clip(failing, 0, 1)
