"""The maps of a report: those of the map page, without a base map."""

from typing import Any

import numpy as np
import shapely
from django.utils.translation import gettext as _

from riskweb.exchange.importers.merge_state import Scope
from riskweb.maps.features import Objects
from riskweb.maps.figure import frame_words
from riskweb.maps.themes import Drawing
from riskweb.reports.pdf.document import Document
from riskweb.reports.report_data import Dossier
from riskweb.ui import labels

MOST_INTENSITY_MAPS = 12
_MOST_LABELS, _LABELS_APART = 15, 0.08
_MOST_FOOTPRINTS = 1000


def write(document: Document, dossier: Dossier) -> None:
    project, tables = dossier.content, dossier.tables
    document.heading(_("Map"))
    objects = Objects.of(project)
    if not objects.indices:
        document.text(_("The objects were entered without their locations, so there is no map."))
        return
    if len(objects.indices) > _MOST_FOOTPRINTS:
        # At this scale, a building's marker covers its footprint.
        are_points = np.array([project.objects[i].value is not None for i in objects.indices])
        objects.shapes[are_points] = shapely.points(objects.points[are_points])
    rarest = sorted(dossier.maps, key=lambda scope: -scope.return_period)[:1]
    under = [scope._replace(variant=None) for scope in rarest]
    captions: dict[str | None, str] = {
        None: _("Risk of each object today. Those with the greatest carry their ids.")
    }
    if tables.after_id:
        captions[tables.after_id] = _("Risk of each object with “%(variant)s”.") % {
            "variant": tables.after_name
        }
    drawings = [
        _drawn(Drawing(project, objects, dossier.result, variant, under, dossier.maps))
        for variant in captions
    ]
    for drawing, caption in zip(drawings, captions.values(), strict=True):
        if drawing.drawn:
            caption += " " + _("The intensities are those of %(scenario)s.") % {
                "scenario": _scenario_name(dossier, under[0])
            }
        document.add("map", figure=_figure(drawing, drawings), caption=caption)
    if unplaced := len(project.objects) - len(objects.indices):
        document.note(
            _("Objects without a location, and not shown: %(count)s.") % {"count": unplaced}
        )


def intensity_maps(document: Document, dossier: Dossier) -> None:
    project, objects = dossier.content, Objects.of(dossier.content)
    if len(objects.indices) > _MOST_FOOTPRINTS:
        objects = Objects([], objects.shapes[:0], objects.points[:0])
    scopes = sorted(dossier.maps, key=lambda s: (s.variant or "", s.hazard, s.return_period))
    drawings = {
        scope: _drawn(
            Drawing(
                project, objects, None, scope.variant, [scope._replace(variant=None)], dossier.maps
            )
        )
        for scope in scopes[:MOST_INTENSITY_MAPS]
    }
    for scope, drawing in drawings.items():
        situation = dossier.tables.variant_names.get(scope.variant or "", _("Today"))
        if drawing.drawn or objects.indices:
            drawing.legend = [section for section in drawing.legend[1:] if section[1]]
            caption = f"{_scenario_name(dossier, scope)}: {situation}"
            document.add("map", figure=_figure(drawing, list(drawings.values())), caption=caption)
    if len(scopes) > len(drawings):
        document.note(
            _("Further maps, not shown: %(count)s.") % {"count": len(scopes) - len(drawings)}
        )


def _drawn(drawing: Drawing) -> Drawing:
    drawing.draw("risk")
    return drawing


def _scenario_name(dossier: Dossier, scope: Scope) -> str:
    hazard = next(entry for entry in dossier.content.hazards if entry.id == scope.hazard)
    return f"{hazard.label}, {labels.years(scope.return_period)}"


def _labels(drawing: Drawing) -> list[tuple[Any, ...]]:
    """The ids of the objects with the greatest risk today, as far as they keep apart."""
    points, risks = (
        drawing.objects.points,
        [r["material"] + r["human"] for r in drawing.rows(False)],
    )
    apart = _LABELS_APART * np.ptp(points, axis=0).max() if risks else 0
    chosen: list[int] = []
    for number in sorted(range(len(risks)), key=lambda n: -risks[n])[:_MOST_LABELS]:
        if risks[number] and all(np.abs(points[number] - points[n]).max() >= apart for n in chosen):
            chosen.append(number)
    items = drawing.content.objects
    return [(items[drawing.objects.indices[n]].id[:16], *points[n].tolist()) for n in chosen]


def _figure(drawing: Drawing, series: list[Drawing]) -> dict[str, Any]:
    """The maps of a series share their frame, so that they can be compared."""
    shown = [*drawing.objects.shapes, *(zone for other in series for zone in other.drawn)]
    return drawing.canvas.figure() | {
        "bounds": list(map(float, shapely.total_bounds(shown))),
        "legend": drawing.legend,
        "labels": _labels(drawing),
        "words": frame_words(),
    }
