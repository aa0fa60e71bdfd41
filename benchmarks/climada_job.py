"""The peer's side of benchmarks.core. It runs in an environment that has CLIMADA 6.1.0."""

import json
import logging
import sys
import time
from importlib import import_module
from typing import Any

import numpy as np

from benchmarks import arrays
from benchmarks.arrays import Site

entity, hazard, engine, unsequa, sparse, stats = map(
    import_module,
    (
        *(f"climada.{name}" for name in ("entity", "hazard", "engine", "engine.unsequa")),
        "scipy.sparse",
        "scipy.stats",
    ),
)
KIND = "RF"


def exposures(site: Site) -> Any:
    place = np.linspace(0, 1, site.value.size)
    columns = {f"impf_{KIND}": site.type + 1, f"centr_{KIND}": np.arange(place.size)}
    return entity.Exposures(lat=place, lon=place, value=site.value, data=columns)


def events(level: Any) -> Any:
    place = np.linspace(0, 1, len(level))
    return hazard.Hazard(
        KIND,
        centroids=hazard.Centroids(lat=place, lon=place),
        event_id=np.arange(4) + 1,
        event_name=list("abcd"),
        date=np.ones(4),
        frequency=arrays.BANDS,
        intensity=sparse.csr_matrix(level.T.astype(float)),
        fraction=sparse.csr_matrix((level > 0).T * arrays.SPATIAL[:, None]),
    )


def functions(harm: float = 1) -> Any:
    tables = enumerate(arrays.TABLES["vulnerability"], start=1)
    return entity.ImpactFuncSet(
        [entity.ImpactFunc(KIND, n, np.arange(4.0), harm * mdd, np.ones(4)) for n, mdd in tables]
    )


def drawn_events(site: Site) -> Any:
    today = events(site.level[0])

    def scaled(often: float) -> Any:
        today.frequency = arrays.BANDS * often
        return today

    return unsequa.InputVar(scaled, {"often": stats.triang(0.5, 0.5, 1)})


def seconds_a_draw(calculation: Any) -> dict[str, float]:
    sample = calculation.make_sample(N=32)
    start = time.perf_counter()
    calculation.uncertainty(sample)
    return {"seconds": (time.perf_counter() - start) / sample.n_samples}


def cost_benefit() -> dict[str, float]:
    site = arrays.chardonne()
    nets = entity.Measure("nets", KIND, 2_160_000, hazard_inten_imp=(0, 0), color_rgb=np.zeros(3))
    rates = entity.DiscRates(np.arange(2000, 2101), np.full(101, 0.02))
    buildings = exposures(site)

    def scaled(harm: float) -> Any:
        return entity.Entity(buildings, rates, functions(harm), entity.MeasureSet([nets]))

    drawn = unsequa.InputVar(scaled, {"harm": stats.triang(0.5, 0.9, 0.2)})
    return seconds_a_draw(unsequa.CalcCostBenefit(drawn_events(site), drawn))


def shared_draws() -> dict[str, float]:
    site = arrays.chardonne(10_000)
    drawn = unsequa.InputVar(functions, {"harm": stats.triang(0.5, 0.9, 0.2)})
    return seconds_a_draw(unsequa.CalcImpact(exposures(site), drawn, drawn_events(site)))


def point_estimate() -> dict[str, float]:
    site = arrays.region(1_000_000)
    buildings, situations = exposures(site), list(map(events, site.level))
    start = time.perf_counter()
    impacts = (
        engine.ImpactCalc(buildings, functions(), own).impact(False, False) for own in situations
    )
    material = float(sum(impact.aai_agg for impact in impacts))
    return {"seconds": time.perf_counter() - start, "figure": material}


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    jobs = (cost_benefit, shared_draws, point_estimate)
    print(json.dumps(next(job for job in jobs if job.__name__ == sys.argv[1])()))
