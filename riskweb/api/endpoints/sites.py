from collections import defaultdict
from typing import Literal

from django.http import HttpResponse
from pydantic import Field

from riskweb.accounts.permissions import get_organisation
from riskweb.api.errors import ApiError
from riskweb.api.request import ApiRequest
from riskweb.api.routing import Router
from riskweb.api.schemas.common import ResponseSchema, derive_schema
from riskweb.exceptions import InvalidState
from riskweb.overview import services
from riskweb.overview.pdf import pdf_response
from riskweb.overview.plan import BudgetQuery, Plan, plan_for
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict

route = Router("Sites", "An organisation's sites side by side, and what a budget should pay for.")

SITES = "organisations/<int:organisation_id>/sites"


class SiteVariant(ResponseSchema):
    id: str
    name: str
    investment: float
    annual_cost: float
    benefit: float
    net_benefit: float
    benefit_cost_ratio: float | None
    above_limit: int = Field(description="The places above the individual limit.")


class Site(ResponseSchema):
    name: str
    office: str
    series: int = Field(description="Its project's id, by which it is marked.")
    project: int | None = Field(description="For one of the organisation's own projects.")
    state: Literal["draft", "submitted", "approved"] = Field(description="Of its figures.")
    is_excluded: bool
    alternatives: list[int] = Field(description="The `series` of other sites at the same place.")
    submission: int | None = Field(description="For a revision that is open or approved.")
    currency: str
    value_of_life: float
    interest_rate: float
    centre: list[float] | None = Field(description="Longitude and latitude.")
    risk: float
    fatalities: float
    above_limit: int = Field(description="The places above the individual limit today.")
    unjudged: int = Field(description="The objects left out of that: lethality is not assessed.")
    variants: list[SiteVariant]
    chosen: str | None = Field(description="The id of its variant in the programme.")


class Programme(ResponseSchema):
    currency: str = Field(description="Sites in other currencies have no part in it.")
    investment: float
    annual_cost: float
    benefit: float
    sites_above_limit: int = Field(description="Afterwards.")
    is_proven_best: bool = Field(description="False if the search ran out of its 10 seconds.")


class Overview(ResponseSchema):
    sites: list[Site]
    unfinished: list[int] = Field(description="The projects that have no result yet.")
    pending: int = Field(
        description="Changed drafts still to be assessed. Ask again until it is 0."
    )
    programme: Programme | None = Field(description="Null while any is pending, or without sites.")


SiteMark = derive_schema("SiteMark", services.Marking, ResponseSchema)


def _plan(call: ApiRequest, organisation_id: int) -> Plan:
    try:
        return plan_for(call.user, get_organisation(call.user, organisation_id), call.query)
    except InvalidInput as error:
        raise ApiError(400, "", error.faults, "parameter") from None


@route(
    "GET",
    f"{SITES}/",
    "List the sites, and choose variants within a budget",
    returns=Overview,
    query=BudgetQuery,
)
def read_sites(call: ApiRequest, organisation_id: int) -> JsonDict:
    """A project counts once: by its latest revision that is open or approved, else as a draft."""
    plan = _plan(call, organisation_id)
    chosen = {id(site): variant["id"] for site, variant in plan.rows if variant}
    groups = defaultdict(set)
    for site in plan.sites.assessed:
        if site.mark.group:
            groups[site.mark.group].add(site.series)
    sums = {key: figure for key, figure in (plan.programme or {}).items() if key != "chosen"}
    return {
        "sites": [
            {
                "name": site.name,
                "office": site.office,
                "series": site.series,
                "project": site.draft and site.draft.pk,
                "state": site.submission.state if site.submission else "draft",
                "is_excluded": site.mark.is_excluded,
                "alternatives": sorted(groups[site.mark.group] - {site.series}),
                "submission": site.submission and site.submission.pk,
                **site.figures,
                "chosen": chosen.get(id(site)),
            }
            for site in plan.sites.assessed
        ],
        "unfinished": [project.pk for project in plan.sites.unfinished],
        "pending": plan.sites.pending,
        "programme": sums | {"currency": plan.currency} if sums else None,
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
    return services.marking_of(call.user, organisation, project_id)


@route(
    "GET", f"{SITES}.pdf", "Download that as a PDF", files=["application/pdf"], query=BudgetQuery
)
def download_sites(call: ApiRequest, organisation_id: int) -> HttpResponse:
    plan = _plan(call, organisation_id)
    if not plan.programme:
        raise InvalidState([Fault("no_programme")])
    return pdf_response(get_organisation(call.user, organisation_id), plan, plan.programme)
