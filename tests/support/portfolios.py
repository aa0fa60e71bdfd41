"""Small synthetic datasets, and comparisons of distributions."""

import numpy as np
import pytest
import shapely

from simulations.portfolios.data.encoding import pack_numbers, pack_texts
from simulations.portfolios.data.layers import Shapes

WEST, NORTH = 2_600_000, 1_200_000
RATIOS = {"shape": 0.3, "scale": 0.01, "scale_per_cm": 0.02}


def between(low, high=None):
    return {"low": low, "high": low if high is None else high}


def vulnerability(alpha=(0.1, 0.4), beta=(0.01, 0.08), **ratios):
    return {"alpha_slope": between(*alpha), "beta_slope": between(*beta)} | RATIOS | ratios


def placed(east, south, **columns):
    """Buildings or points, in metres from the north-west corner."""
    numbers = {"x": WEST + np.array(east), "y": NORTH - np.array(south)}
    return {
        key: pack_texts(list(own)) if isinstance(own[0], str) else pack_numbers(own)
        for key, own in (numbers | columns).items()
    }


def grid(rows, cell=1000):
    return {
        "west": WEST,
        "north": NORTH,
        "cell_m": cell,
        "columns": len(rows[0]),
        "values": pack_numbers(rows),
    }


def box(west, north, east, south):
    return shapely.box(WEST + west, NORTH - south, WEST + east, NORTH - north)


def areas(*named):
    names, polygons = zip(*named, strict=True)
    return {"name": list(names), "polygons": Shapes.among(np.array(polygons)).packed()}


def periods(*years):
    return [{"years": own} for own in years]


def assert_means_meet(result):
    for own in (result["baseline"], *result["variants"]):
        assert own["simulated_mean"] == pytest.approx(own["risk"], abs=4 * own["standard_error"])
        assert own["standard_error"] < 0.05 * own["risk"]


def assert_same_tail(situation, plain, frequency=1.0):
    """At each return period, the plain draws must exceed the loss as often, and by as much."""
    for row in situation["tail"]:
        share = 1 / (row["return_period"] * frequency)
        error = np.sqrt(share * (1 - share) / plain.size)
        assert (
            np.mean(plain > row["loss"]) - 5 * error
            <= share
            <= np.mean(plain >= row["loss"]) + 5 * error
        )
        excess = np.maximum(plain - row["loss"], 0) / share
        error = np.hypot(excess.std() / np.sqrt(plain.size), row["tail_mean_error"])
        assert row["tail_mean"] == pytest.approx(row["loss"] + excess.mean(), abs=4 * error)
        assert error < 0.05 * row["tail_mean"]
