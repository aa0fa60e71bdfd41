"""Sites as plain arrays, which Riskweb, the NumPy baselines and CLIMADA all start from."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

CHARDONNE = json.loads((Path(__file__).parents[1] / "examples" / "chardonne.json").read_bytes())
LEVELS = ("none", "low", "medium", "high")
SCENARIOS = CHARDONNE["hazards"][0]["scenarios"]
FREQUENCY = np.array([1 / scenario["return_period"] for scenario in SCENARIOS])
BANDS = -np.diff(FREQUENCY, append=0)
SPATIAL = np.array([scenario["spatial_probability"] for scenario in SCENARIOS])
TABLES = {
    name: np.array(
        [[0, *map(entry[name]["rockfall"].get, LEVELS[1:])] for entry in CHARDONNE["object_types"]]
    )
    for name in ("vulnerability", "lethality")
}


class Site(NamedTuple):
    type: NDArray[np.intp]
    value: NDArray[np.float64]
    occupants: NDArray[np.float64]
    presence: NDArray[np.float64]
    level: NDArray[np.intp]
    """(situations, objects, scenarios): an index into LEVELS."""


def chardonne(count: int = 33) -> Site:
    """Its buildings, repeated."""
    objects = CHARDONNE["objects"]
    ids, periods = [o["id"] for o in objects], [s["return_period"] for s in SCENARIOS]
    level = np.zeros((2, len(ids), len(periods)), dtype=np.intp)
    for first, holder in enumerate((CHARDONNE, *CHARDONNE["variants"])):
        for row in holder["intensities"]:
            cell = ids.index(row["object"]), periods.index(row["return_period"])
            level[first:, *cell] = LEVELS.index(row["intensity"])
    types = [entry["id"] for entry in CHARDONNE["object_types"]]
    which = np.arange(count) % len(objects)
    columns: list[Any] = [[types.index(item["type"]) for item in objects]]
    columns += [
        [float(o.get(key, 0)) for o in objects] for key in ("value", "occupants", "presence")
    ]
    return Site._make([*(np.array(column)[which] for column in columns), level[:, which]])


def region(count: int) -> Site:
    """Synthetic: every object is reached in every scenario, today and under three variants."""
    level = np.random.default_rng(1).integers(1, len(LEVELS), (4, count, len(SCENARIOS)))
    return chardonne(count)._replace(level=level)
