"""The road studies, each in a process of its own, from the file's content to the result.

The baselines are the plain way: NumPy year by year, and the sum over every set of closed roads.
"""

import itertools
from typing import Any

import numpy as np

from benchmarks.cases import Cases, Work, example, run_cases, study
from benchmarks.synthetic_roads import network_study, slope_study


def _plain_years(years: int = 100_000) -> float:
    random, total = np.random.default_rng(1), 0.0
    for count in random.poisson(100, years):
        volume = (random.uniform(100 * 1e8**-0.434, 100, count) / 4.9888) ** (-1 / 0.434)
        width = np.cbrt(volume) * random.uniform(0.5, 1.5, count)
        x, y = np.log10(volume) + random.uniform(-0.5, 0.5, (2, count))
        vehicles = random.uniform(4500, 5500, count) / random.uniform(57.5, 102.5, count) / 24_000
        deadly = np.clip(0.18 * x + 0.46, 0.1, 1) * np.minimum(0.038 * y**2 + 0.152 * y + 0.202, 1)
        total += vehicles * (5.4 + width) @ deadly
    return total / years


def _enumerated(document: dict[str, Any]) -> float:
    roads = {road["id"]: road for road in document["inputs"]["roads"]}
    added = {key: -road["annual_risk"] for key, road in roads.items()}
    for row in document["inputs"]["diversions"]:
        to, moved = roads[row["to"]], row["share"] * roads[row["closed"]]["vehicles_per_day"]
        added[row["closed"]] += to["annual_risk"] * moved / to["vehicles_per_day"]
    total = 0.0
    for closed in itertools.product((False, True), repeat=len(roads)):
        odds, risk = 1.0, 0.0
        for is_closed, (key, road) in zip(closed, roads.items(), strict=True):
            odds *= road["closure_probability"] if is_closed else 1 - road["closure_probability"]
            risk += road["annual_risk"] + is_closed * road["closure_days"] / 365.25 * added[key]
        total += odds * risk
    return total


def _slopes(half_life: float | None) -> Work:
    document = slope_study(1000)
    document["inputs"]["half_life_hours"] = half_life
    return study(document)


def _by_traffic(roads: int) -> dict[str, Any]:
    document = network_study(roads, 1)
    document["inputs"] |= {"diversions": [], "unlisted": "by_traffic"}
    return document


CASES: Cases = {
    "Rockfall, a million years, two variants": lambda: study(example("road_rockfall", years=10**6)),
    "  Baseline: a tenth of that, no variant": lambda: _plain_years,
    "Rockfall frequency, the example": lambda: study(example("rockfall_frequency")),
    "Structure reliability, the example": lambda: study(example("structure_reliability")),
    "20 years of rain, 1,000 slopes": lambda: _slopes(48),
    "  with the search for the half-life": lambda: _slopes(None),
    "1,000 roads, each diverting to 20": lambda: study(network_study(1000, 20)),
    "1,000 roads, diverting to all by traffic": lambda: study(_by_traffic(1000)),
    "1,000 roads, with 999,000 listed shares": lambda: study(network_study(1000, 999)),
    "18 roads": lambda: study(network_study(18, 17)),
    "  Baseline: every set of closures": lambda: lambda: _enumerated(network_study(18, 17)),
}


if __name__ == "__main__":
    run_cases("benchmarks.studies", CASES)
