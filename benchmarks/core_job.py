"""Riskweb's side of benchmarks.core, and the NumPy baselines: each in a process of its own."""

import json
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from benchmarks import arrays, plain_numpy
from benchmarks.synthetic import village
from benchmarks.timing import best_seconds
from simulations.parallel.threads import threaded_map
from simulations.site import assess, load_project
from simulations.site.monte_carlo.run import MonteCarloOptions
from simulations.site.monte_carlo.summary import get_simulation, summarise_run
from simulations.site.result_types import Result
from simulations.site.risk.consequences import compute_impact
from simulations.site.risk.intensities import IntensityArrays
from simulations.site.risk.model import Situation, build_model
from simulations.site.risk.point_estimate import assess_situation

Job = Callable[[], float]
"""It gives a figure, to show that both sides calculate the same."""

_FACTOR = {"distribution": "triangular", "low": 0.5, "high": 1.5}


def _median_ratio(result: Result) -> float:
    ratio = get_simulation(result)["variants"][0]["benefit_cost_ratio"]
    assert ratio is not None, "the variant has a cost"
    return ratio["p50"]


def chardonne() -> Job:
    project = load_project(arrays.CHARDONNE)
    return lambda: _median_ratio(assess(project, draws=10**6))


def draws(objects: int, count: int, drawn: str, *inputs: str, **uncertainty: Any) -> Job:
    uncertainty["inputs"] = [_FACTOR | {"input": name, "drawn": drawn} for name in inputs]
    model = build_model(load_project(village(objects) | {"uncertainty": uncertainty}))
    return lambda: summarise_run(model, MonteCarloOptions(draws=count))["baseline"]["material"][
        "mean"
    ]


def point_estimate() -> Job:
    """From the arrays that `build_model` makes of a project's objects and intensities."""
    site, small = arrays.region(1_000_000), build_model(load_project(arrays.CHARDONNE))
    today, count = small.situations[0].impacts[0], site.value.size
    repeated = np.arange(count) % small.routes.size
    columns = {name: c[repeated] for name, c in vars(today.assets).items() if name != "traffic"}
    assets, model = replace(today.assets, **columns), replace(small, routes=np.arange(count))
    objects, scenarios = np.indices(site.level.shape[1:]).reshape(2, -1)
    ones, unset = np.ones(objects.size), np.full(objects.size, np.nan)
    reaches = [
        IntensityArrays(objects, scenarios, 2 * own.ravel() - 1, ones, unset, unset, unset)
        for own in site.level
    ]

    def material(intensities: IntensityArrays) -> float:
        impact = compute_impact(today.hazard, intensities, assets, model.routes, model.tables)
        return assess_situation(model, Situation(None, [impact])).by_object["material"].sum()

    return lambda: sum(threaded_map(material, reaches))


def whole_project() -> Job:
    document = village(100_000)
    return lambda: assess(load_project(document))["baseline"]["material"]


JOBS: dict[str, Callable[[], Job]] = {
    "chardonne": chardonne,
    "chardonne_numpy": lambda: partial(plain_numpy.monte_carlo, arrays.chardonne(), 10**6),
    "chardonne_threads": lambda: partial(plain_numpy.monte_carlo, arrays.chardonne(), 10**6, 2),
    "shared": partial(draws, 100_000, 100_000, "shared", "value", "occupants"),
    "each": partial(draws, 10_000, 10_000, "each", "value"),
    "each_three": partial(draws, 10_000, 10_000, "each", "value", "occupants", "presence"),
    "each_numpy": lambda: partial(
        plain_numpy.one_factor_per_object, arrays.chardonne(10_000), 10_000
    ),
    "point": point_estimate,
    "point_numpy": lambda: partial(plain_numpy.look_ups, arrays.region(1_000_000)),
    "whole": whole_project,
}

if __name__ == "__main__":
    job = JOBS[sys.argv[1]]()
    print(json.dumps({"figure": float(job()), "seconds": best_seconds(job)}))
