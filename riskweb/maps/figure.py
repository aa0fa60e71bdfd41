"""The map as a Plotly figure: shapes are layers, and each object has a marker to click."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from django.utils.translation import gettext as _

from riskweb.charts.base import Figure, text
from riskweb.maps.features import Objects
from simulations.geo.geometry import to_geojson

BASE_MAPS = {
    "swisstopo": (
        "https://wmts.geo.admin.ch",
        "/1.0.0/ch.swisstopo.pixelkarte-grau/default/current/3857/{z}/{x}/{y}.jpeg",
        "© swisstopo",
    ),
    "osm": ("https://tile.openstreetmap.org", "/{z}/{x}/{y}.png", "© OpenStreetMap contributors"),
}
MAX_OUTLINES = 30_000
"""Beyond this many objects, only their markers are drawn."""
_OUTLINE, _FAINT_OUTLINE = "#2b2b2b", "#9aa3a7"
_STEPS = ("#e6dcf3", "#c0a8e0", "#9671c9", "#6b3fa6", "#36106b")


@dataclass
class Group:
    """Objects of one colour. `members` are their positions among the drawn objects."""

    label: str
    colour: str
    members: list[int]
    is_faint: bool = False


@dataclass
class Canvas:
    """Collects the layers and traces of a map, from the bottom up."""

    layers: list[Figure] = field(default_factory=list)
    traces: list[Figure] = field(default_factory=list)
    has_small_markers: bool = False

    def base_map(self, name: str) -> None:
        """Add the tiles of one of `BASE_MAPS`."""
        host, path, credit = BASE_MAPS[name]
        self.layers.append(
            {
                "sourcetype": "raster",
                "source": [host + path],
                "sourceattribution": credit,
                "below": "traces",
            }
        )

    def fill(self, shape: Any, colour: str, opacity: float) -> None:
        """Add a filled area."""
        self._layer(
            shape, type="fill", color=colour, opacity=opacity, fill={"outlinecolor": colour}
        )

    def stroke(self, shape: Any, colour: str, width: float, casing: bool = False) -> None:
        """Add a line, with a dark edge if `casing`."""
        if casing:
            self._layer(shape, type="line", color=_OUTLINE, line={"width": width + 1})
        self._layer(shape, type="line", color=colour, line={"width": width})

    def _layer(self, shape: Any, **style: Any) -> None:
        if not shape.is_empty:
            rounded = shapely.transform(np.array([shape]), lambda xy: xy.round(7))
            source = to_geojson(shapely.orient_polygons(rounded))[0]
            self.layers.append(
                {"sourcetype": "geojson", "source": source, "below": "traces", **style}
            )

    def objects(self, objects: Objects, groups: Sequence[Group], names: Sequence[str]) -> None:
        """Add the objects' outlines and markers, in the colours of their groups."""
        dimensions = shapely.get_dimensions(objects.shapes)
        usual = 4 if self.has_small_markers or len(names) > 5000 else 6 if len(names) > 400 else 9
        for group in groups:
            members = np.array(group.members, dtype=np.intp)
            outline, size = (_FAINT_OUTLINE, min(usual, 5)) if group.is_faint else (_OUTLINE, usual)
            if len(names) <= MAX_OUTLINES:
                lines, polygons = (
                    shapely.get_parts(objects.shapes[members[dimensions[members] == d]])
                    for d in (1, 2)
                )
                self.fill(shapely.MultiPolygon(list(polygons)), group.colour, 0.8)
                self.stroke(
                    shapely.MultiLineString(list(shapely.get_parts(shapely.boundary(polygons)))),
                    outline,
                    0.4,
                )
                self.stroke(
                    shapely.MultiLineString(list(lines)),
                    outline if group.is_faint else group.colour,
                    1 if group.is_faint else 3,
                    casing=not group.is_faint,
                )
            longitudes, latitudes = objects.points[members].round(7).T.tolist()
            marks = {"type": "scattermap", "mode": "markers", "lon": longitudes, "lat": latitudes}
            # A map's markers have no outline, so a larger dark one lies under each.
            self.traces.append(
                marks | {"marker": {"size": size + 1.5, "color": outline}, "hoverinfo": "skip"}
            )
            self.traces.append(
                marks
                | {
                    "marker": {"size": size, "color": group.colour},
                    "customdata": group.members,
                    "hovertext": [text(names[member], 60) for member in group.members],
                    "hoverinfo": "text",
                }
            )

    def figure(self) -> Figure:
        layout = {
            "map": {"style": "white-bg", "layers": self.layers},
            "margin": dict.fromkeys("lrtb", 0),
            "showlegend": False,
        }
        return {
            "data": self.traces or [{"type": "scattermap", "lon": [], "lat": []}],
            "layout": layout,
        }


def map_frame_labels() -> dict[str, str]:
    """The translated words of a printed map's frame, since its renderer knows no language."""
    compass = {"north": _("N"), "south": _("S"), "east": _("E"), "west": _("W")}
    return compass | {"centre": _("Centre:")}


def powers_of_ten(highest: float) -> list[float]:
    """The limits between the colour steps, so that the highest value is in the last."""
    top = math.floor(math.log10(highest)) if highest > 0 else 0
    return [10.0**power for power in range(top - len(_STEPS) + 2, top + 1)]


def group_by_limits(
    values: np.ndarray, limits: Sequence[float], labels: Sequence[str]
) -> list[Group]:
    """The positive values in a group for each colour step. `labels` has one more than `limits`."""
    step = np.searchsorted(limits, values, side="right")
    return [
        Group(label, colour, np.flatnonzero((step == index) & (values > 0)).tolist())
        for index, (label, colour) in enumerate(zip(labels, _STEPS, strict=True))
    ]
