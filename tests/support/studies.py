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
    "sinkhole_portfolio",
    "landslide_event",
    "hail_event",
    "hail_annual_risk",
    "hail_event_set",
]
_SMALL = {"synthetic": {"seed": 1, "size_km": 6, "count": 600}}
_HAIL = {"synthetic": {"seed": 2, "size_km": 6, "peak": 6}}
_SMALLER = {
    "road_rockfall": {"years": 100},
    "sinkhole_portfolio": {"buildings": _SMALL, "susceptible": None, "years": 1000},
    "landslide_event": {
        "buildings": _SMALL,
        "rainfalls": [
            {"return_period": 50, "rain": {"synthetic": {"seed": 2, "size_km": 6, "peak": 260}}}
        ],
        "lithology": {"synthetic": {"seed": 3, "size_km": 6}},
        "susceptible": {"synthetic": {"seed": 4, "size_km": 6}},
        "runs": 100,
    },
    "hail_event": {"buildings": _SMALL, "hail": _HAIL, "runs": 100},
    "hail_annual_risk": {"buildings": _SMALL, "runs": 2, "simulations": 2, "step_cm": 0.5},
    "hail_event_set": {"buildings": _SMALL, "radar": [{"hail": _HAIL}], "events": 600},
}


def example(kind, variants=None, **inputs):
    """An input of None is removed."""
    document = read(ROOT / "examples" / f"{kind}.json")
    merged = document["inputs"] | copy.deepcopy(inputs)
    document["inputs"] = {key: value for key, value in merged.items() if value is not None}
    return document | ({} if variants is None else {"variants": variants})


def small(kind, variants=None, **inputs):
    """The example, cut down to run in a moment."""
    document = example(kind, variants, **_SMALLER.get(kind, {}) | inputs)
    if kind == "hail_event_set" and "storms" not in inputs:
        document["inputs"]["storms"]["length_km"]["high"] = 15
    return document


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
