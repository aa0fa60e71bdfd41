"""Endpoints for the overview of an organisation's sites, and the choice within a budget."""

from collections import defaultdict
from typing import Annotated, Literal

from django.http import HttpResponse
from typing_extensions import TypedDict

from riskweb.accounts.permissions import get_organisation
from riskweb.api.errors import ApiError
from riskweb.api.request import ApiRequest
from riskweb.api.routing import Router
from riskweb.api.schemas.common import ResponseSchema, derive_schema, documented_as
from riskweb.exceptions import InvalidState
from riskweb.overview import services
from riskweb.overview.pdf import pdf_response
from riskweb.overview.plan import BudgetQuery, Plan, plan_for
from riskweb.reports.services import SiteSummary
from simulations.site.analyses.programme import ProgrammeTotals
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict

route = Router("Sites", "An organisation's sites side by side, and what a budget should pay for.")

SITES = "organisations/<int:organisation_id>/sites"


class Site(SiteSummary):
    """A site's figures, and how it counts in the programme."""

    name: str
    office: str
    series: int
    """Its project's id, by which it is marked."""
    project: int | None
    """For one of the organisation's own projects."""
    state: Annotated[str, documented_as(Literal["draft", "submitted", "approved"])]
    """Of its figures."""
    is_excluded: bool
    alternatives: list[int]
    """The `series` of other sites at the same place."""
    submission: int | None
    """For a revision that is open or approved."""
    chosen: str | None
    """The id of its variant in the programme."""


class Programme(ProgrammeTotals):
    """The sums over the chosen variants."""

    currency: str
    """Sites in other currencies have no part in it."""


class Overview(TypedDict):
    sites: list[Site]
    unfinished: list[int]
    """The projects that have no result yet."""
    pending: int
    """Changed drafts still to be assessed. Ask again until it is 0."""
    programme: Programme | None
    """Null while any is pending, or without sites."""


SiteMark = derive_schema("SiteMark", services.Marking, ResponseSchema)


def _plan(call: ApiRequest, organisation_id: int) -> Plan:
    try:
        return plan_for(call.user, get_organisation(call.user, organisation_id), call.query)
    except InvalidInput as error:
        raise ApiError(400, "", error.faults, "parameter") from None


def _programme(plan: Plan) -> Programme | None:
    if plan.programme is None or plan.currency is None:
        return None
    return {
        "investment": plan.programme["investment"],
        "annual_cost": plan.programme["annual_cost"],
        "benefit": plan.programme["benefit"],
        "sites_above_limit": plan.programme["sites_above_limit"],
        "is_proven_best": plan.programme["is_proven_best"],
        "currency": plan.currency,
    }


@route(
    "GET",
    f"{SITES}/",
    "List the sites, and choose variants within a budget",
    query=BudgetQuery,
)
def read_sites(call: ApiRequest, organisation_id: int) -> Overview:
    """A project counts once: by its latest revision that is open or approved, else as a draft."""
    plan = _plan(call, organisation_id)
    chosen = {id(site): variant["id"] for site, variant in plan.rows if variant}
    groups = defaultdict(set)
    for site in plan.sites.assessed:
        if site.mark.group:
            groups[site.mark.group].add(site.series)
    return {
        "sites": [
            {
                "name": site.name,
                "office": site.office,
                "series": site.series,
                "project": site.draft.pk if site.draft else None,
                "state": site.submission.state if site.submission else "draft",
                "is_excluded": site.mark.is_excluded,
                "alternatives": sorted(groups[site.mark.group] - {site.series}),
                "submission": site.submission.pk if site.submission else None,
                **site.figures,
                "chosen": chosen.get(id(site)),
            }
            for site in plan.sites.assessed
        ],
        "unfinished": [project.pk for project in plan.sites.unfinished],
        "pending": plan.sites.pending,
        "programme": _programme(plan),
    }


@route(
    "PATCH",
    f"{SITES}/<int:project_id>/",
    "Exclude a site, or mark it as an alternative to another",
    body=services.Marking,
    example={"is_excluded": True},
    returns=SiteMark,
)
def mark_site(call: ApiRequest, organisation_id: int, project_id: int) -> JsonDict:
    """The site is named by its `series`. What is left out stays. Engineers mark their
    organisation's own projects, and reviewers what was submitted to it."""
    organisation = get_organisation(call.user, organisation_id)
    services.require_markable(call.user, organisation, project_id)
    services.mark(call.user, organisation, project_id, *call.body())
    return services.get_marking(call.user, organisation, project_id)


@route(
    "GET", f"{SITES}.pdf", "Download that as a PDF", files=["application/pdf"], query=BudgetQuery
)
def download_sites(call: ApiRequest, organisation_id: int) -> HttpResponse:
    plan = _plan(call, organisation_id)
    if not plan.programme:
        raise InvalidState([Fault("no_programme")])
    return pdf_response(get_organisation(call.user, organisation_id), plan, plan.programme)
