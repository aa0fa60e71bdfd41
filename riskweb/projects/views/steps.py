"""The pages that list a project's objects, hazards and variants."""

from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from riskweb.accounts.permissions import current_user
from riskweb.formatting import significant
from riskweb.projects.models import Intensity, Protection, Scenario, Variant
from riskweb.projects.permissions import get_project
from riskweb.projects.storage.queries import count_subquery
from riskweb.projects.views.context import page_context
from riskweb.ui import labels
from riskweb.ui.query import search_text
from simulations.site.departures.compare import (
    departures,
    measure_proposals,
    object_proposals,
    scenario_proposals,
    type_proposals,
)
from simulations.site.risk.costs import measure_cost, running_cost
from simulations.site.schema import project as project_schema
from simulations.validation.paths import JsonDict, leaves, value_at
from simulations.validation.stored import from_stored

_OBJECTS_PER_PAGE = 100
_SCENARIOS_LISTED = 20
_PROTECTIONS_PER_PAGE = 50


def objects(request: HttpRequest, project_id: int) -> HttpResponse:
    project = get_project(current_user(request), project_id)
    rows = project.siteobject_set.prefetch_related("type")
    if text := search_text(request):
        rows = rows.filter(Q(key__icontains=text) | Q(details__name__icontains=text))
    page = Paginator(rows, _OBJECTS_PER_PAGE).get_page(request.GET.get("page"))
    listed = []
    kinds = {row.type for row in page}
    parsed = {kind.pk: from_stored(project_schema.ObjectType, kind.entry()) for kind in kinds}
    for row in page:
        item = from_stored(project_schema.SiteObject, row.entry())
        proposals = object_proposals(parsed[row.type_id], item.quantity, project.currency)
        listed.append({"row": row, "entry": item, "departs": departures(item, proposals)})

    types = []
    in_use = count_subquery(project.siteobject_set.all(), "type")
    for type_row in project.objecttype_set.annotate(count=in_use).order_by("pk"):
        entry = from_stored(project_schema.ObjectType, type_row.entry())
        types.append(
            {
                "row": type_row,
                "vulnerability": _coverage(entry, "vulnerability"),
                "lethality": _coverage(entry, "lethality"),
                "departs": departures(entry, type_proposals(entry)),
            }
        )
    context = page_context(request, project, "objects") | {
        "page": page,
        "objects": listed,
        "types": types,
    }
    return render(request, "projects/objects.html", context)


def _coverage(entry: project_schema.ObjectType, name: str) -> list[tuple[str, bool]]:
    """The processes that the table is given for, or (False) marked as not assessed for."""
    given = [(str(labels.PROCESSES[process]), True) for process in getattr(entry, name)]
    skipped = [process for process, names in entry.not_assessed.items() if name in names]
    return given + [(str(labels.PROCESSES[process]), False) for process in skipped]


def hazards(request: HttpRequest, project_id: int) -> HttpResponse:
    project = get_project(current_user(request), project_id)
    baseline = count_subquery(Intensity.objects.filter(variant=None), "scenario")
    by_hazard: dict[int, list[JsonDict]] = {}
    for row in project.scenario_set.annotate(count=baseline).order_by("return_period"):
        entry = from_stored(project_schema.Scenario, row.entry())
        scenario = {
            "row": row,
            "entry": entry,
            "departs": departures(entry, scenario_proposals(entry)),
        }
        by_hazard.setdefault(row.hazard_id, []).append(scenario)
    listed = [(row, by_hazard.get(row.pk, [])) for row in project.hazard_set.all()]
    return render(
        request,
        "projects/hazards.html",
        page_context(request, project, "hazards") | {"hazards": listed},
    )


def measures(request: HttpRequest, project_id: int) -> HttpResponse:
    project = get_project(current_user(request), project_id)
    settings = from_stored(project_schema.Settings, project.details["settings"])
    scenarios = list(
        project.scenario_set.select_related("hazard").order_by("hazard", "return_period")
    )
    variants = [
        _variant(request, row, settings) | {"failures": _failures(row, scenarios)}
        for row in project.variant_set.all()
    ]
    return render(
        request,
        "projects/measures.html",
        page_context(request, project, "measures") | {"variants": variants},
    )


def _variant(request: HttpRequest, variant: Variant, settings: project_schema.Settings) -> JsonDict:
    entries = [
        (row, from_stored(project_schema.Measure, row.entry())) for row in variant.measures.all()
    ]
    page_key = f"changes{variant.pk}"
    protections = Paginator(
        variant.protections.select_related("site_object"), _PROTECTIONS_PER_PAGE
    )
    page = protections.get_page(request.GET.get(page_key))
    return {
        "row": variant,
        "measures": [
            {
                "row": row,
                "entry": entry,
                "running": running_cost(entry),
                "annual": measure_cost(entry, settings),
                "departs": departures(entry, measure_proposals(entry)),
            }
            for row, entry in entries
        ],
        "annual_cost": sum(measure_cost(entry, settings) for _, entry in entries),
        "intensity_count": variant.intensities.count(),
        "protections": page,
        "changes": [(row, _changes(row)) for row in page],
        "page_key": page_key,
    }


def _failures(variant: Variant, scenarios: list[Scenario]) -> list[tuple[Scenario, float]]:
    shares = [(s, s.details.get("failure_probability", {}).get(variant.key, 0)) for s in scenarios]
    return shares if len(shares) <= _SCENARIOS_LISTED else [pair for pair in shares if pair[1]]


def _changes(protection: Protection) -> str:
    """A change to an object in words, with each number beside the one that it replaces."""
    baseline = protection.site_object.details
    baseline = {"value": baseline.get("unit_value"), "occupants": 0} | baseline
    texts = []
    for place, value in leaves(protection.details):
        text = str(labels.PROTECTED[str(place[0])])
        if place[0] not in labels.TABLES and not isinstance(value, str):
            text += f" {significant(value_at(baseline, place))} → {significant(value)}"
        texts.append(text)
    return ", ".join(dict.fromkeys(texts))
