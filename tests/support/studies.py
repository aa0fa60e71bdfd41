"""Study files for tests."""

import copy

import pytest

from simulations.studies import InvalidInput, load_study, run_study
from tests.support.cases import ROOT, read

KINDS = [
    "road_rockfall",
    "rockfall_frequency",
    "structure_reliability",
    "rainfall_slopes",
    "road_network",
]


def example(kind, variants=None, **inputs):
    """An input of None is removed."""
    document = read(ROOT / "examples" / f"{kind}.json")
    merged = document["inputs"] | copy.deepcopy(inputs)
    document["inputs"] = {key: value for key, value in merged.items() if value is not None}
    return document | ({} if variants is None else {"variants": variants})


def variant(key="v", cost=1000, **changes):
    """Its yearly cost is `cost`."""
    measure = {"investment": 0, "lifetime_years": 1, "maintenance_cost": cost}
    return {"id": key, "measures": [measure], "changes": changes}


def run(document, seed=None):
    return run_study(load_study(document), seed)


def refusals(document):
    """By place, whether the rules refuse it or the calculation."""
    with pytest.raises(InvalidInput) as caught:
        run(document)
    return {fault.path.removeprefix("inputs."): fault.code for fault in caught.value.faults}


def warned(result):
    return {warning["code"] for warning in result["warnings"]}
