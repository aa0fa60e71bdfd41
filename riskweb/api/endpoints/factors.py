"""Endpoints that trace one object's risk, in a project or in a revision."""

from dataclasses import asdict

from django.http import Http404
from pydantic import Field

from riskweb.api.endpoints.projects import PROJECT
from riskweb.api.endpoints.results import faults_as_conflict
from riskweb.api.endpoints.submissions import SUBMISSION
from riskweb.api.request import ApiRequest
from riskweb.api.routing import Router
from riskweb.api.schemas.common import ResponseSchema
from riskweb.projects.permissions import get_project
from riskweb.projects.storage import serialize
from riskweb.reviews.permissions import get_site_submission
from simulations import site
from simulations.site.result import build_validated_model
from simulations.site.risk.breakdown import HazardFactors
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Id, Schema

route = Router("Factors", "What one object's risk is made of, scenario by scenario.")


class OfObject(Schema):
    object: Id = Field(description="The object's id.")
    variant: Id | None = Field(None, description="Left out for today's situation.")


class Consequences(ResponseSchema):
    material: float = Field(description="In money.")
    fatalities: float = Field(description="Deaths.")
    individual_risk: float = Field(description="One person's probability of death.")


class VehiclesHit(ResponseSchema):
    route_width_m: float = Field(description="The event's width on the whole route.")
    share_of_route: float
    vehicles: float = Field(description="Expected to be hit.")
    persons_per_vehicle: float = Field(description="Hit in each.")
    traveller_exposure: float = Field(description="That one regular traveller is in the way.")


class ClassFactors(ResponseSchema):
    intensity_class: str
    magnitude: float | None
    amount: float = Field(description="1 for a point, otherwise m or m².")
    spatial_probability: float
    own_probability: bool = Field(description="Whether the intensity set it, and not the scenario.")
    vulnerability: float
    lethality: float
    traffic: VehiclesHit | None
    per_event: Consequences


class Failure(ResponseSchema):
    probability: float
    holding: Consequences = Field(description="Of one event in which the variant holds.")
    failing: Consequences = Field(description="Of one in which it fails: today's.")


class ScenarioFactors(ResponseSchema):
    hazard: str
    return_period: float
    band_frequency: float
    parts: list[ClassFactors]
    per_event: Consequences
    per_year: Consequences
    failure: Failure | None = Field(
        description="With one, `parts` are of events in which the variant holds."
    )


class Factors(ResponseSchema):
    scenarios: list[ScenarioFactors] = Field(description="Of the hazards that reach it.")


def _factors(call: ApiRequest, project_data: site.Project) -> JsonDict:
    objects = [item.id for item in project_data.objects]
    situations = [None, *(variant.id for variant in project_data.variants)]
    if call.query.object not in objects or call.query.variant not in situations:
        raise Http404
    with faults_as_conflict():
        model = build_validated_model(project_data)
    scenarios = [
        {
            "hazard": impact.hazard.id,
            "return_period": row.scenario.return_period,
            "band_frequency": row.band_frequency,
            "parts": list(map(asdict, row.parts)),
            "per_event": row.per_event,
            "per_year": row.per_year,
            "failure": row.failure and asdict(row.failure),
        }
        for impact in model.situations[situations.index(call.query.variant)].impacts
        for row in HazardFactors(model, impact).for_object(objects.index(call.query.object))
    ]
    return {"scenarios": scenarios}


@route("GET", f"{PROJECT}factors/", "Trace an object's risk", returns=Factors, query=OfObject)
def read_factors(call: ApiRequest, project_id: int) -> JsonDict:
    return _factors(call, serialize.load_from_db(get_project(call.user, project_id)))


@route("GET", f"{SUBMISSION}factors/", "Trace it in a revision", returns=Factors, query=OfObject)
def read_frozen_factors(call: ApiRequest, submission_id: int) -> JsonDict:
    return _factors(call, get_site_submission(call.user, submission_id).report.project_data())
