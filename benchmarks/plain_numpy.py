"""The same work as an engineer would script it: for these sites only, and checking nothing."""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from benchmarks.arrays import BANDS, CHARDONNE, FREQUENCY, SPATIAL, TABLES, Site

_LIFE = CHARDONNE["settings"]["value_of_life"]
_ANNUAL_COST = 111_938.13
_WEIGHT, _SPREAD = 0.9, math.log(2.5)


def _correlated(generator: np.random.Generator, members: int, draws: int) -> Any:
    mixed = _WEIGHT * generator.random(draws) + (1 - _WEIGHT) * generator.random((members, draws))
    corner = 1 - _WEIGHT
    middle = (mixed - corner / 2) / _WEIGHT
    low, high = mixed**2 / (2 * corner * _WEIGHT), 1 - (1 - mixed) ** 2 / (2 * corner * _WEIGHT)
    return np.where(mixed < corner, low, np.where(mixed > _WEIGHT, high, middle))


def _triangular(uniform: Any, low: Any, mode: Any, high: Any) -> Any:
    rising = low + np.sqrt(uniform * (high - low) * (mode - low))
    falling = high - np.sqrt((1 - uniform) * (high - low) * (high - mode))
    return np.where(uniform < (mode - low) / (high - low), rising, falling)


def _risks(site: Site, draws: int, seed: int) -> Any:
    generator = np.random.default_rng(seed)
    stretch = np.exp(_triangular(_correlated(generator, 4, draws), -_SPREAD, 0, _SPREAD))
    frequency = np.sort(FREQUENCY[:, None] / stretch, axis=0)[::-1]
    bands, risks = -np.diff(frequency, axis=0, append=0), np.zeros((len(site.level), draws))
    amounts = {"vulnerability": site.value, "lethality": site.occupants * site.presence * _LIFE}
    for name, amount in amounts.items():
        for number, table in enumerate(TABLES[name]):
            ladder = np.append(table, min(1, 2 * table[-1]))[:, None]
            drawn = _triangular(
                _correlated(generator, 3, draws), ladder[:3], ladder[1:4], ladder[2:]
            )
            own = site.type == number
            for risk, level in zip(risks, site.level, strict=True):
                at_stake = np.array([amount[own] @ (level[own] == n) for n in (1, 2, 3)]) * SPATIAL
                risk += (at_stake.T @ drawn * bands).sum(axis=0)
    return risks


def monte_carlo(site: Site, draws: int, threads: int = 0) -> float:
    """The median ratio."""
    if threads:
        with ThreadPoolExecutor(threads) as pool:
            risks = np.hstack(
                list(pool.map(lambda n: _risks(site, 20_000, n), range(draws // 20_000)))
            )
    else:
        risks = _risks(site, draws, 1)
    np.percentile(risks, [5, 50, 95], axis=1)
    return float(np.percentile((risks[0] - risks[1]) / _ANNUAL_COST, [5, 50, 95])[1])


def one_factor_per_object(site: Site, draws: int) -> float:
    """The mean material risk today, with nothing else drawn."""
    risk = site.value * (
        TABLES["vulnerability"][site.type[:, None], site.level[0]] @ (BANDS * SPATIAL)
    )
    generator = np.random.default_rng(1)
    chunks = (
        generator.triangular(0.5, 1, 1.5, (100, risk.size)) @ risk for _ in range(draws // 100)
    )
    return float(np.mean(list(chunks)))


def look_ups(site: Site) -> float:
    """The material risk of all situations, summed."""
    by_object = (
        TABLES["vulnerability"][site.type[:, None], level] @ (BANDS * SPATIAL)
        for level in site.level
    )
    return float(sum(site.value @ risk for risk in by_object))
