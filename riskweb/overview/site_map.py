"""The sites as numbered points, for the page and the PDF."""

import numpy as np
import shapely
from django.utils.translation import gettext as _

from riskweb.charts import base
from riskweb.maps.features import Objects
from riskweb.maps.figure import Canvas, Group, map_frame_labels
from riskweb.overview.plan import Plan
from simulations.validation.paths import JsonDict

_LEAST_MARGIN_DEGREES = 0.02


def _labels(numbers: list[int], points: np.ndarray, near: float) -> list[tuple[object, ...]]:
    """The numbers on a printed map. Sites that would hide each other share a label."""
    together: dict[int, list[str]] = {}
    for index, number in enumerate(numbers):
        first = next((n for n in together if np.abs(points[n] - points[index]).max() < near), index)
        together.setdefault(first, []).append(str(number))
    return [(", ".join(texts), *points[index].tolist()) for index, texts in together.items()]


def site_map(plan: Plan, base_map: str | None = None) -> JsonDict | None:
    """The figure of the map of sites, or None if no site has a location."""
    placed = [
        (n, site, chosen)
        for n, (site, chosen) in enumerate(plan.rows, start=1)
        if site.figures["centre"] and plan.counted[plan.places[n - 1]] is site
    ]
    if not placed:
        return None
    groups = [
        Group(_("Protected, nobody above the limit"), base.AFTER, []),
        Group(_("Protected, somebody still above"), "#c0a8e0", []),
        Group(_("Not protected, nobody above"), "#ffffff", []),
        Group(_("Not protected, somebody above"), "#36106b", []),
    ]
    for position, (_number, site, chosen) in enumerate(placed):
        groups[2 * (not chosen) + bool((chosen or site.figures)["above_limit"])].members.append(
            position
        )
    groups = [group for group in groups if group.members]
    points, canvas = (
        np.array([site.figures["centre"] for _number, site, _chosen in placed]),
        Canvas(),
    )
    if base_map:
        canvas.base_map(base_map)
    objects = Objects(list(range(len(placed))), np.array(shapely.points(points)), points)
    canvas.objects(objects, groups, [site.name for _number, site, _chosen in placed])
    for trace in canvas.traces:
        trace["marker"]["size"] += 5
    margin = max(0.08 * np.ptp(points, axis=0).max(), _LEAST_MARGIN_DEGREES)
    keys = [
        {"label": g.label, "colour": g.colour, "mark": "dot", "count": len(g.members)}
        for g in groups
    ]
    return canvas.figure() | {
        "bounds": [
            *(points.min(axis=0) - margin).tolist(),
            *(points.max(axis=0) + margin).tolist(),
        ],
        "legend": [(_("After the programme"), keys)],
        "labels": _labels([number for number, _site, _chosen in placed], points, margin / 4),
        "sites": [(number, site.url, site.figures["centre"]) for number, site, _chosen in placed],
        "words": map_frame_labels(),
        "unplaced": len(plan.counted) - len(placed),
    }
