"""The maps of a report: those of the map page, without a base map."""

from typing import Any

import numpy as np
import shapely
from django.utils.translation import gettext as _

from riskweb.exchange.importers.merge_state import ScenarioKey
from riskweb.maps.features import Objects
from riskweb.maps.figure import map_frame_labels
from riskweb.maps.themes import MapBuilder
from riskweb.reports.pdf.document import Document
from riskweb.reports.report_data import ReportData
from riskweb.ui import labels

MAX_INTENSITY_MAPS = 12
_MAX_LABELS, _LABELS_APART = 15, 0.08
_MAX_FOOTPRINTS = 1000


def write(document: Document, report_data: ReportData) -> None:
    """Write the chapter with the maps of risk, today and with the proposed variant."""
    project, tables = report_data.project_data, report_data.tables
    document.heading(_("Map"))
    objects = Objects.from_project(project)
    if not objects.indices:
        document.text(_("The objects were entered without their locations, so there is no map."))
        return
    if len(objects.indices) > _MAX_FOOTPRINTS:
        # At this scale, a building's marker covers its footprint.
        are_points = np.array([project.objects[i].value is not None for i in objects.indices])
        objects.shapes[are_points] = shapely.points(objects.points[are_points])
    rarest = sorted(report_data.maps, key=lambda scope: -scope.return_period)[:1]
    under = [scope._replace(variant=None) for scope in rarest]
    captions: dict[str | None, str] = {
        None: _("Risk of each object today. Those with the greatest carry their ids.")
    }
    if tables.after_id:
        captions[tables.after_id] = _("Risk of each object with “%(variant)s”.") % {
            "variant": tables.after_name
        }
    builders = [
        _draw_risk(
            MapBuilder(project, objects, report_data.result, variant, under, report_data.maps)
        )
        for variant in captions
    ]
    for builder, caption in zip(builders, captions.values(), strict=True):
        if builder.zones:
            caption += " " + _("The intensities are those of %(scenario)s.") % {
                "scenario": _scenario_name(report_data, under[0])
            }
        document.add("map", figure=_figure(builder, builders), caption=caption)
    if unplaced := len(project.objects) - len(objects.indices):
        document.note(
            _("Objects without a location, and not shown: %(count)s.") % {"count": unplaced}
        )


def intensity_maps(document: Document, report_data: ReportData) -> None:
    """Write the first `MAX_INTENSITY_MAPS` intensity maps, for the annex."""
    project, objects = report_data.project_data, Objects.from_project(report_data.project_data)
    if len(objects.indices) > _MAX_FOOTPRINTS:
        objects = Objects([], objects.shapes[:0], objects.points[:0])
    scopes = sorted(report_data.maps, key=lambda s: (s.variant or "", s.hazard, s.return_period))
    builders = {
        scope: _draw_risk(
            MapBuilder(
                project,
                objects,
                None,
                scope.variant,
                [scope._replace(variant=None)],
                report_data.maps,
            )
        )
        for scope in scopes[:MAX_INTENSITY_MAPS]
    }
    for scope, builder in builders.items():
        situation = report_data.tables.variant_names.get(scope.variant or "", _("Today"))
        if builder.zones or objects.indices:
            builder.legend = [section for section in builder.legend[1:] if section[1]]
            caption = f"{_scenario_name(report_data, scope)}: {situation}"
            document.add("map", figure=_figure(builder, list(builders.values())), caption=caption)
    if len(scopes) > len(builders):
        document.note(
            _("Further maps, not shown: %(count)s.") % {"count": len(scopes) - len(builders)}
        )


def _draw_risk(builder: MapBuilder) -> MapBuilder:
    builder.draw("risk")
    return builder


def _scenario_name(report_data: ReportData, scope: ScenarioKey) -> str:
    hazard = next(entry for entry in report_data.project_data.hazards if entry.id == scope.hazard)
    return f"{hazard.label}, {labels.years(scope.return_period)}"


def _labels(builder: MapBuilder) -> list[tuple[Any, ...]]:
    """The ids of the objects with the greatest risk today, as far as they keep apart."""
    points, risks = (
        builder.objects.points,
        [r["material"] + r["human"] for r in builder.rows(False)],
    )
    apart = _LABELS_APART * np.ptp(points, axis=0).max() if risks else 0
    chosen: list[int] = []
    for number in sorted(range(len(risks)), key=lambda n: -risks[n])[:_MAX_LABELS]:
        if risks[number] and all(np.abs(points[number] - points[n]).max() >= apart for n in chosen):
            chosen.append(number)
    items = builder.project_data.objects
    return [(items[builder.objects.indices[n]].id[:16], *points[n].tolist()) for n in chosen]


def _figure(builder: MapBuilder, series: list[MapBuilder]) -> dict[str, Any]:
    """A map's figure, framed to hold all maps of its series so that they can be compared."""
    shapes = [*builder.objects.shapes, *(zone for other in series for zone in other.zones)]
    return builder.canvas.figure() | {
        "bounds": list(map(float, shapely.total_bounds(shapes))),
        "legend": builder.legend,
        "labels": _labels(builder),
        "words": map_frame_labels(),
    }
