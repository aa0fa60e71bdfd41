"""The pages behind a figure: its factors, and where each came from."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from riskweb.accounts.permissions import current_user
from riskweb.projects.permissions import get_project
from riskweb.projects.views.context import page_context
from riskweb.results import provenance
from riskweb.results.source import ResultSource
from riskweb.results.tables import LinkedProject
from riskweb.ui import labels
from simulations.site import Project, assess
from simulations.site.result import build_validated_model
from simulations.site.risk.breakdown import HazardFactors
from simulations.site.risk.costs import capital_cost, measure_cost
from simulations.site.schema.project import Variant
from simulations.validation.faults import InvalidInput
from simulations.validation.paths import JsonDict

_OBJECTS_PER_PAGE = 10

Page = Callable[[HttpRequest, LinkedProject, JsonDict], HttpResponse]


def _variant_index(request: HttpRequest, project_data: Project) -> int:
    """The index of the situation that the query names. The baseline is 0."""
    known = [None, *(variant.id for variant in project_data.variants)]
    if request.GET.get("variant") not in known:
        raise Http404
    return known.index(request.GET.get("variant"))


def _period(request: HttpRequest) -> float | None:
    try:
        period = float(request.GET["period"]) if "period" in request.GET else None
    except ValueError:
        raise Http404 from None
    if period is not None and not math.isfinite(period):
        raise Http404
    return period


def project_page(request: HttpRequest, project_id: int, page: Page) -> HttpResponse:
    """Show one of the pages below for a project's draft, or for the run that the query names."""
    project = get_project(current_user(request), project_id)
    return page(
        request,
        ResultSource.from_request(request, project),
        page_context(request, project, "results"),
    )


def factors(request: HttpRequest, source: LinkedProject, frame_context: JsonDict) -> HttpResponse:
    """The page of factors behind a risk figure, object by object.

    The parameters `variant`, `object`, `route`, `hazard` and `period` select the figure.
    """
    project_data, query, period = source.project_data, request.GET, _period(request)
    try:
        model = build_validated_model(project_data)
    except InvalidInput:
        return redirect(source.results_url)
    situation = model.situations[_variant_index(request, project_data)]
    hazards = [
        HazardFactors(model, impact, period)
        for impact in situation.impacts
        if query.get("hazard") in (None, impact.hazard.id)
    ]
    risk = sum((hazard.risk_by_object() for hazard in hazards), np.zeros(len(project_data.objects)))
    is_named = "object" in query or "route" in query
    indices = [
        index
        for index, item in enumerate(project_data.objects)
        if query.get("object") in (None, item.id)
        and query.get("route") in (None, item.route)
        and (is_named or risk[index])
    ]
    if (is_named and not indices) or ("hazard" in query and not hazards):
        raise Http404
    indices.sort(key=lambda index: -risk[index])
    page = Paginator(indices, _OBJECTS_PER_PAGE).get_page(request.GET.get("page"))
    context = frame_context | {
        "source": source,
        "project_data": project_data,
        "variant": situation.variant,
        "hazard": hazards[0].hazard if "hazard" in query else None,
        "period": period,
        "has_other_rule": project_data.settings.integration != "step",
        "interpolates": project_data.settings.integration != "step"
        or any(e.on_failure for e in situation.impacts),
        "today_url": source.url(
            "factors", **{key: query.get(key) for key in ("object", "route", "hazard", "period")}
        ),
        "total": float(risk[indices].sum()),
        "page": page,
        "objects": [
            {
                "item": project_data.objects[index],
                "risk": float(risk[index]),
                "hazards": list(_hazard_blocks(project_data, situation.variant, hazards, index)),
            }
            for index in page
        ],
    }
    return render(request, "results/factors.html", context)


def _hazard_blocks(
    project_data: Project, variant: Variant | None, hazards: list[HazardFactors], index: int
) -> Iterator[JsonDict]:
    """One object's factors and their origins, for each hazard that reaches it."""
    item = project_data.objects[index]
    object_type = next(entry for entry in project_data.object_types if entry.id == item.type)
    for hazard_factors in hazards:
        if not (scenarios := hazard_factors.for_object(index)):
            continue
        process = hazard_factors.hazard.process
        protections = variant.protections if variant else []
        protection = next(
            (p for p in protections if (p.object, p.process) == (item.id, process)), None
        )
        used = protection.applied_to(item) if protection else item
        life = project_data.settings.value_of_life
        yield {
            "hazard": hazard_factors.hazard,
            "item": used,
            "unit": labels.EXTENT_UNITS[object_type.shape],
            "price": used.unit_value if used.value is None else used.value,
            "shows_people": bool(
                used.traffic
                or used.presence
                or used.occupants
                or any(row.per_year["fatalities"] for row in scenarios)
            ),
            "scenarios": [(row, row.per_year["fatalities"] * life) for row in scenarios],
            "failures": [row for row in scenarios if row.failure],
            "material": sum(row.per_year["material"] for row in scenarios),
            "human": sum(row.per_year["fatalities"] for row in scenarios) * life,
            "individual_risk": sum(row.per_year["individual_risk"] for row in scenarios),
            "origins": list(
                provenance.object_origins(
                    project_data, object_type, item, process, protection, scenarios
                )
            ),
        }


def ratio_factors(
    request: HttpRequest, source: LinkedProject, frame_context: JsonDict
) -> HttpResponse:
    """The page that shows how a variant's benefit, cost and ratio come about."""
    project_data = source.project_data
    if not (index := _variant_index(request, project_data)):
        raise Http404
    try:
        result = assess(project_data)
    except InvalidInput:
        return redirect(source.results_url)
    variant = project_data.variants[index - 1]
    context = frame_context | {
        "source": source,
        "project_data": project_data,
        "variant": variant,
        "may_fail": any(
            s.failure_probability.get(variant.id) for h in project_data.hazards for s in h.scenarios
        ),
        "before": result["baseline"],
        "after": result["variants"][index - 1],
        "before_url": source.url("factors"),
        "after_url": source.url("factors", variant=variant.id),
        "measures": [
            {
                "entry": measure,
                "capital": capital_cost(measure, project_data.settings),
                "annual": measure_cost(measure, project_data.settings),
                "origins": list(provenance.measure_origins(measure)),
            }
            for measure in variant.measures
        ],
    }
    return render(request, "results/ratio_factors.html", context)
