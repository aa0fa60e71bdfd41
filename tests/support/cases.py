"""The worked cases, and small synthetic projects whose results can be found by hand."""

import json
from pathlib import Path

from simulations.site import assess, load_project

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"
CHARDONNE = ROOT / "examples" / "chardonne.json"
MIXED = ROOT / "examples" / "mixed.json"


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


def result_of(document, **options):
    return assess(load_project(document), **options)


def table(low, medium, high):
    return {"low": low, "medium": medium, "high": high}


def project(objects=(), intensities=(), scenarios=((10, 1.0),), variants=(), **settings):
    """One rockfall hazard "h", and one type per shape, named after it."""
    tables = {
        "vulnerability": {"rockfall": table(0.1, 0.4, 0.8)},
        "lethality": {"rockfall": table(0.01, 0.1, 0.5)},
    }
    return json.loads(
        json.dumps(
            {
                "format": "riskweb-project",
                "version": 1,
                "name": "Synthetic",
                "currency": "CHF",
                "settings": {"value_of_life": 1e6, "interest_rate": 0.0, **settings},
                "object_types": [
                    {"id": s, "shape": s, **tables} for s in ("point", "line", "area")
                ],
                "objects": objects,
                "hazards": [
                    {
                        "id": "h",
                        "process": "rockfall",
                        "scenarios": [
                            {"return_period": years, "spatial_probability": share}
                            for years, share in scenarios
                        ],
                    }
                ],
                "intensities": intensities,
                "variants": variants,
            }
        )
    )


def house(key="a", **more):
    return {"id": key, "type": "point", "value": 1000, **more}


CARS = {
    "vehicles_per_day": 5000,
    "speed_kmh": 80,
    "vehicle_length_m": 4.5,
    "persons_per_vehicle": 1.76,
}
TRAINS = {
    "vehicles_per_day": 30,
    "speed_kmh": 150,
    "vehicle_length_m": 200,
    "persons_per_vehicle": 175,
}


def road(key="r", traffic=CARS, **more):
    return {"id": key, "type": "line", "unit_value": 10, "traffic": traffic, **more}


def row(key, reach, years=10, **more):
    """`reach` is a class, or a mapping of extents."""
    kind = "extent" if isinstance(reach, dict) else "intensity"
    return {"object": key, "hazard": "h", "return_period": years, kind: reach, **more}


def variant(key="v", cost=10, **more):
    return {"id": key, "measures": [{"investment": cost, "lifetime_years": 1}], **more}


def protection(key, **changes):
    return {"object": key, "process": "rockfall", **changes}


def warning_codes(result):
    return [warning["code"] for warning in result["warnings"]]


def uniform(name, low=0.5, high=1.5, **more):
    return {"input": name, "distribution": "uniform", "low": low, "high": high, **more}


def only_varying(document, *inputs):
    fixed = {"return_period_spread": 1, "vary_vulnerability": False}
    return document | {"uncertainty": fixed | {"inputs": list(inputs)}}


def with_assumptions():
    """The mixed case with one of everything. The figures are synthetic."""
    document = read(MIXED)
    document["hazards"][0]["scenarios"][1]["failure_probability"] = {"dam": 0.2, "wall": 0.1}
    inputs = [
        uniform("investment", 0.9, 1.5, variant="dam"),
        uniform("traffic", type="road", drawn="each", distribution="triangular"),
        uniform("occupants", object="house", group="People", distribution="pert"),
        {
            "input": "spatial_probability",
            "hazard": "cliff",
            "distribution": "lognormal",
            "deviation": 0.3,
        },
    ]
    feast = [{"object": "house", "occupants": 60, "presence": 1}]
    societal = {
        "aversion_exponent": 1.5,
        "acceptance_lines": [{"name": "Upper line", "frequency": 0.001, "slope": 2}],
        "situations": [{"name": "Feast", "share": 0.01, "occupancy": feast}],
        "closures": [{"object": "road", "cost_per_day": 20_000, "days": table(1, 3, 10)}],
    }
    return document | {"uncertainty": {"inputs": inputs}, "societal": societal}
