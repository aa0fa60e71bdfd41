"""The pages behind a figure: its factors, and where each came from."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from riskweb.accounts.permissions import signed_in
from riskweb.projects.permissions import get_project
from riskweb.projects.views.context import frame
from riskweb.results import provenance
from riskweb.results.source import Source
from riskweb.results.tables import Traceable
from riskweb.ui import labels
from simulations.site import Project, assess
from simulations.site.result import checked_model
from simulations.site.risk.breakdown import HazardFactors
from simulations.site.risk.costs import capital_cost, measure_cost
from simulations.site.schema.project import Variant
from simulations.validation.faults import InvalidInput
from simulations.validation.paths import Json

_OBJECTS_PER_PAGE = 10

Page = Callable[[HttpRequest, Traceable, Json], HttpResponse]


def _variant_index(request: HttpRequest, content: Project) -> int:
    """0 for the baseline, as among the model's situations."""
    known = [None, *(variant.id for variant in content.variants)]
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


def of_project(request: HttpRequest, project_id: int, page: Page) -> HttpResponse:
    project = get_project(signed_in(request), project_id)
    return page(request, Source.of_request(request, project), frame(request, project, "results"))


def factors(request: HttpRequest, source: Traceable, around: Json) -> HttpResponse:
    """Any risk figure is a sum over objects; ?object, ?route, ?hazard and ?period narrow it."""
    content, wanted, period = source.content, request.GET, _period(request)
    try:
        model = checked_model(content)
    except InvalidInput:
        return redirect(source.results_url)
    situation = model.situations[_variant_index(request, content)]
    hazards = [
        HazardFactors(model, exposure, period)
        for exposure in situation.exposures
        if wanted.get("hazard") in (None, exposure.hazard.id)
    ]
    risk = sum((hazard.risk_by_object() for hazard in hazards), np.zeros(len(content.objects)))
    named = "object" in wanted or "route" in wanted
    chosen = [
        index
        for index, item in enumerate(content.objects)
        if wanted.get("object") in (None, item.id)
        and wanted.get("route") in (None, item.route)
        and (named or risk[index])
    ]
    if (named and not chosen) or ("hazard" in wanted and not hazards):
        raise Http404
    chosen.sort(key=lambda index: -risk[index])
    page = Paginator(chosen, _OBJECTS_PER_PAGE).get_page(request.GET.get("page"))
    context = around | {
        "source": source,
        "content": content,
        "variant": situation.variant,
        "hazard": hazards[0].hazard if "hazard" in wanted else None,
        "period": period,
        "has_other_rule": content.settings.integration != "step",
        "interpolates": content.settings.integration != "step"
        or any(e.on_failure for e in situation.exposures),
        "today_url": source.url(
            "factors", **{key: wanted.get(key) for key in ("object", "route", "hazard", "period")}
        ),
        "total": float(risk[chosen].sum()),
        "page": page,
        "objects": [
            {
                "item": content.objects[index],
                "risk": float(risk[index]),
                "hazards": list(_hazard_blocks(content, situation.variant, hazards, index)),
            }
            for index in page
        ],
    }
    return render(request, "results/factors.html", context)


def _hazard_blocks(
    content: Project, variant: Variant | None, hazards: list[HazardFactors], index: int
) -> Iterator[Json]:
    item = content.objects[index]
    object_type = next(entry for entry in content.object_types if entry.id == item.type)
    for factors_of in hazards:
        if not (scenarios := factors_of.of_object(index)):
            continue
        process = factors_of.hazard.process
        protections = variant.protections if variant else []
        protection = next(
            (p for p in protections if (p.object, p.process) == (item.id, process)), None
        )
        used = protection.applied_to(item) if protection else item
        life = content.settings.value_of_life
        yield {
            "hazard": factors_of.hazard,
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
                provenance.of_object(content, object_type, item, process, protection, scenarios)
            ),
        }


def ratio_factors(request: HttpRequest, source: Traceable, around: Json) -> HttpResponse:
    content = source.content
    if not (index := _variant_index(request, content)):
        raise Http404
    try:
        result = assess(content)
    except InvalidInput:
        return redirect(source.results_url)
    variant = content.variants[index - 1]
    context = around | {
        "source": source,
        "content": content,
        "variant": variant,
        "may_fail": any(
            s.failure_probability.get(variant.id) for h in content.hazards for s in h.scenarios
        ),
        "before": result["baseline"],
        "after": result["variants"][index - 1],
        "before_url": source.url("factors"),
        "after_url": source.url("factors", variant=variant.id),
        "measures": [
            {
                "entry": measure,
                "capital": capital_cost(measure, content.settings),
                "annual": measure_cost(measure, content.settings),
                "origins": list(provenance.of_measure(measure)),
            }
            for measure in variant.measures
        ],
    }
    return render(request, "results/ratio_factors.html", context)
