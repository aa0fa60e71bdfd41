"""Patterns drawn as lines, since a map's own symbols and fill patterns need another host."""

import math
from typing import Any

import numpy as np
import shapely
from django.utils.translation import gettext_lazy as _

from riskweb.ui.labels import Labels
from simulations.site.schema.project import Variant

NAMES: Labels = {
    "net": _("Net"),
    "dam": _("Dam"),
    "tree": _("Forest"),
    "house": _("Object protection"),
    "nut": _("Nailing or other"),
}
# Strokes in a square from -1 to 1. The nut and the tree are Nicolet's (2017, chapter 6).
_STROKES: dict[str, list[list[tuple[float, float]]]] = {
    "net": [[(-1, -1), (-1, 1), (1, 1), (1, -1), (-1, -1), (1, 1)], [(-1, 1), (1, -1)]],
    "dam": [[(-1.2, -0.7), (-0.4, 0.7), (0.4, 0.7), (1.2, -0.7), (-1.2, -0.7)]],
    "tree": [[(0, -1.2), (0, -0.5)], [(-0.8, -0.5), (0, 1.2), (0.8, -0.5), (-0.8, -0.5)]],
    "house": [[(-0.8, -1), (-0.8, 0.2), (0, 1), (0.8, 0.2), (0.8, -1), (-0.8, -1)]],
    "nut": [
        [(r * math.cos(n * math.pi / 3), r * math.sin(n * math.pi / 3)) for n in range(7)]
        for r in (1.1, 0.35)
    ],
}
_WORDS = {
    "net": ("net", "filet", "rete"),
    "dam": ("dam", "digue", "dyke", "dike", "vallo", "argine"),
    "tree": ("forest", "wald", "forêt", "bosco"),
    "house": ("object", "objekt", "objet", "oggett"),
}
_SYMBOLS = 250
_MAX_ACROSS = 200


def symbol_for(variant: Variant) -> str:
    """The symbol of the variant's dearest measure, by its type or else its name."""
    dearest = max(variant.measures, key=lambda measure: measure.investment, default=None)
    text = ((dearest.type or dearest.name or "") if dearest else "").casefold()
    return next(
        (name for name, words in _WORDS.items() if any(word in text for word in words)), "nut"
    )


def svg_path(symbol: str) -> str:
    """The symbol as an SVG path, for the legend."""
    return " ".join(
        "M" + " ".join(f"{x:.2f},{-y:.2f}" for x, y in stroke) for stroke in _STROKES[symbol]
    )


def spacing(zones: list[Any]) -> np.ndarray:
    """A step in longitude and latitude that is square on the ground."""
    bounds = shapely.total_bounds(zones)
    stretch = 1 / math.cos(math.radians((bounds[1] + bounds[3]) / 2))
    across = max((bounds[2] - bounds[0]) / stretch, bounds[3] - bounds[1], 1e-4)
    step = max(math.sqrt(shapely.area(zones).sum() / stretch / _SYMBOLS), across / _MAX_ACROSS)
    return np.array([step * stretch, step])


def symbol_pattern(zone: Any, symbol: str, step: np.ndarray) -> Any:
    """Lines that repeat the symbol over the zone: on a grid, and in each patch that it misses."""
    west, south, east, north = np.divide(zone.bounds, np.tile(step, 2))
    grid = np.stack(
        np.meshgrid(np.arange(math.floor(west), east + 1), np.arange(math.floor(south), north + 1)),
        axis=-1,
    )
    points = grid.reshape(-1, 2) * step
    points = points[shapely.contains_xy(zone, *points.T)]
    patches = shapely.get_parts(zone)
    missed = patches[
        ~shapely.intersects(patches, shapely.multipoints(points))
        & (shapely.area(patches) > step.prod() / 3)
    ]
    points = np.vstack([points, shapely.get_coordinates(shapely.point_on_surface(missed))])
    return shapely.MultiLineString(
        [point + 0.24 * step * np.array(stroke) for point in points for stroke in _STROKES[symbol]]
    )


def stripe_pattern(zone: Any, step: np.ndarray) -> Any:
    """Diagonal lines across the zone."""
    west, south, east, north = zone.bounds
    run = (north - south) * step[0] / step[1]
    starts = np.arange(west - run, east, step[0] / 3)
    return zone.intersection(
        shapely.MultiLineString([[(x, south), (x + run, north)] for x in starts])
    )
