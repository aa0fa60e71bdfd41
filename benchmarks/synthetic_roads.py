"""Synthetic road studies of any size, drawn from known parameters.

`python -m benchmarks.synthetic_roads` writes examples/rainfall_slopes.json anew.
"""

from datetime import datetime, timedelta

import numpy as np
from scipy.signal import lfilter
from scipy.special import ndtr

from riskweb.config.paths import EXAMPLES
from riskweb.exchange.files.project_file import document_text
from simulations.validation.paths import JsonDict

START = datetime(2001, 1, 1, 1)
THRESHOLD_MM = 50
FRAGILITY = {"weak": (1000.0, 0.55), "sound": (1500.0, 0.55), "firm": (9000.0, 0.55)}
"""The median and the deviation of ln of each true class."""
VOLUME = 12.0, 0.09, 0.5
"""The median's factor and growth, and the deviation of ln."""
ITEMS: dict[str, dict[str, float]] = {
    "angle": {"gentle": 0, "steep": 1, "very steep": 2},
    "bedrock": {"permeable": 0, "impermeable": 1.5},
    "spring water": {"none": 0, "seeping": 0.7, "flowing": 1},
    "cover": {"forest": 0, "grass": 0, "bare": 0},
}
"""How much each category weakens a slope."""


def _head(kind: str, name: str) -> JsonDict:
    return {"format": "riskweb-study", "version": 1, "kind": kind, "name": name}


def hourly_rain(random: np.random.Generator, years: int) -> np.ndarray:
    hours = (START.replace(year=START.year + years) - START) // timedelta(hours=1)
    mm = np.zeros(hours)
    for start in random.integers(0, hours, 55 * years):
        length = min(1 + int(random.exponential(9)), hours - start)
        mm[start : start + length] += random.lognormal(0.8, 0.75) * random.gamma(2, 0.5, length)
    return (2 * mm).round() / 2


def slope_study(
    slopes: int = 182, years: int = 20, half_life: float = 48, seed: int = 3
) -> JsonDict:
    random = np.random.default_rng(seed)
    mm = hourly_rain(random, years)
    rainfall = lfilter([1], [1, -(0.5 ** (1 / half_life))], mm)
    edges = np.flatnonzero(np.diff(rainfall > THRESHOLD_MM, prepend=False, append=False))
    peaks = np.array(
        [start + rainfall[start:stop].argmax() for start, stop in edges.reshape(-1, 2)]
    )

    listed, failures = [], []
    for number in range(slopes):
        items = {name: str(random.choice(list(options))) for name, options in ITEMS.items()}
        key, height = f"S{number + 1:03}", round(float(random.uniform(5, 40)))
        listed.append(
            {
                "id": key,
                "section": ("North", "Middle", "South")[3 * number // slopes],
                "group": "cut" if random.random() < 0.43 else "natural",
                "height_m": height,
                "items": items,
            }
        )
        median, deviation = FRAGILITY[true_class(items)]
        odds = ndtr(np.log(rainfall[peaks] / median) / deviation)
        for hour in peaks[random.random(peaks.size) < odds].tolist():
            volume = VOLUME[0] * np.exp(VOLUME[1] * height + random.normal(0, VOLUME[2]))
            time = f"{START + timedelta(hours=hour):%Y-%m-%dT%H:%M}"
            failures.append({"slope": key, "time": time, "volume_m3": round(float(volume), 1)})

    loss = {
        **{"vehicles_per_day": 9000, "speed_kmh": 50, "vehicle_length_m": 5, "occupants": 1.4},
        **{"width_factor": 2.5, "hit_lethality": 0.5},
        **{"stopping_distance_m": 45, "collision_lethality": 0.02},
        **{
            "restoration_cost": 1_361_600,
            "restoration_cost_per_m3": 9625,
            "removal_m3_per_day": 200,
        },
        **{"detour_minutes": 40, "cost_per_minute": 60, "detour_km": 25, "cost_per_km": 20},
    }
    variants = [
        {
            "id": f"worst-{count}",
            "name": f"Anchor the worst {count} slopes",
            "measures": [
                {"name": "Anchored frames", "investment": count * 25_000_000, "lifetime_years": 50}
            ],
            "changes": {"worst": count, "prevented_share": 0.9},
        }
        for count in (10, 40)
    ]
    return _head("rainfall_slopes", "Coast road in heavy rain (synthetic)") | {
        "description": "All records are synthetic, drawn from known curves. The value of a life "
        "and the cost of restoration are those of Kohashi et al.; all other figures are made up.",
        "inputs": {
            "economics": {"currency": "JPY", "value_of_life": 32_970_000, "interest_rate": 0.04},
            "half_life_hours": half_life,
            "threshold_mm": THRESHOLD_MM,
            "loss": loss,
            "slopes": listed,
            "failures": sorted(failures, key=lambda row: str(row["time"])),
            "rain": {
                "start": f"{START:%Y-%m-%dT%H:%M}",
                "mm": [x if x % 1 else int(x) for x in mm.tolist()],
            },
        },
        "variants": variants,
    }


def true_class(items: dict[str, str]) -> str:
    weakness = sum(ITEMS[name][category] for name, category in items.items())
    return "weak" if weakness >= 3 else "sound" if weakness >= 1.5 else "firm"


def network_study(roads: int, neighbours: int, seed: int = 1) -> JsonDict:
    """Each road's traffic goes to so many others."""
    random, diversions = np.random.default_rng(seed), []
    for closed in range(roads):
        others = (closed + 1 + random.permutation(roads - 1)[:neighbours]) % roads
        shares = random.dirichlet(np.ones(others.size))
        diversions += [
            {"closed": f"R{closed}", "to": f"R{to}", "share": share}
            for to, share in zip(others.tolist(), shares.tolist(), strict=True)
        ]
    listed = [
        {
            "id": f"R{number}",
            "vehicles_per_day": random.uniform(100, 5000),
            "annual_risk": random.uniform(0, 1e-3),
            "closure_probability": random.uniform(0, 0.5),
            "closure_days": random.uniform(1, 40),
            "detour_cost": random.uniform(0, 1e5),
            "repair_cost": random.uniform(0, 1e5),
        }
        for number in range(roads)
    ]
    economics = {"currency": "CHF", "value_of_life": 5e6, "interest_rate": 0.02}
    inputs = {"economics": economics, "roads": listed, "diversions": diversions}
    return _head("road_network", f"Synthetic network of {roads} roads") | {
        "inputs": inputs,
        "variants": [],
    }


if __name__ == "__main__":
    (EXAMPLES / "rainfall_slopes.json").write_text(document_text(slope_study()), encoding="utf-8")
