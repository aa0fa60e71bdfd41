"""Synthetic projects of any size, made by repeating Chardonne's buildings."""

import json
import math
from typing import Any

from riskweb.config.paths import EXAMPLES


def village(count: int) -> dict[str, Any]:
    document: dict[str, Any] = json.loads((EXAMPLES / "chardonne.json").read_bytes())
    originals = document["objects"]
    sources = {f"b{n}": originals[n % len(originals)] for n in range(count)}
    document["name"] = f"Synthetic village of {count}"
    document["objects"] = [item | {"id": key} for key, item in sources.items()]
    for holder in (document, *document["variants"]):
        by_object: dict[str, list[dict[str, Any]]] = {}
        for row in holder["intensities"]:
            by_object.setdefault(row["object"], []).append(row)
        holder["intensities"] = [
            row | {"object": key} for key, item in sources.items() for row in by_object[item["id"]]
        ]
    return document


def surveyed_village(count: int) -> dict[str, Any]:
    """Each building has a footprint, and a value of its own that departs from the catalogue's."""
    document, across = village(count), math.isqrt(count) + 1
    document["crs"] = "EPSG:2056"
    for entry in document["object_types"]:
        price = {"value": 500_000, "currency": "CHF", "source": "Synthetic"}
        entry["defaults"] = {"unit_price": price}
    for number, item in enumerate(document["objects"]):
        x, y = 2_553_000 + 30 * (number % across), 1_147_000 + 25 * (number // across)
        ring = [[x, y], [x + 15, y], [x + 15, y + 10], [x, y + 10], [x, y]]
        item["geometry"] = {"type": "Polygon", "coordinates": [ring]}
        item |= {"value": item["value"] + number, "departure_reason": "Insured value"}
    return document


def demanding_village(count: int = 100) -> dict[str, Any]:
    """Under the power law each draw goes through every object, so a run is worth sharing."""
    document = village(count)
    document["settings"]["integration"] = "power_law"
    return document


def valley(objects: int, hazards: int, variants: int) -> dict[str, Any]:
    """Each house lies under one of many cliffs, and each variant protects some of the houses."""
    document = village(1)
    house, cliff, nets = (document[key][0] for key in ("objects", "hazards", "variants"))
    rarest = max(scenario["return_period"] for scenario in cliff["scenarios"])

    def reached(numbers: range, intensity: str) -> list[dict[str, Any]]:
        scenario = {"return_period": rarest, "intensity": intensity}
        return [{"object": f"b{n}", "hazard": f"h{n % hazards}", **scenario} for n in numbers]

    scenarios = [{"return_period": years, "spatial_probability": 0.1} for years in (30, rarest)]
    return document | {
        "name": f"Synthetic valley of {objects}",
        "objects": [house | {"id": f"b{n}"} for n in range(objects)],
        "hazards": [
            {"id": f"h{n}", "process": cliff["process"], "scenarios": scenarios}
            for n in range(hazards)
        ],
        "intensities": reached(range(objects), "high"),
        "variants": [
            {
                "id": f"v{n}",
                "measures": nets["measures"],
                "intensities": reached(range(n, objects, variants), "none"),
            }
            for n in range(variants)
        ],
    }
