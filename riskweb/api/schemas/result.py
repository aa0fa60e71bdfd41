"""The result of `simulations.site.assess`."""

from typing import Any

from pydantic import Field

from riskweb.api.schemas.common import ResponseSchema
from riskweb.api.schemas.questions import Sensitivity
from simulations.site.monte_carlo.run import Sampling


class Totals(ResponseSchema):
    risk: float = Field(description="Money a year: material plus human.")
    material: float
    human: float = Field(description="The deaths, times the value of a life.")
    fatalities: float = Field(description="Deaths a year.")


class ObjectMeans(ResponseSchema):
    id: str
    material: float
    human: float
    fatalities: float
    individual_risk: float = Field(description="One person's probability of death a year.")


class ObjectRisk(ObjectMeans):
    has_people: bool
    above_limit: bool
    damage_assessed: bool = Field(description="False if some of its damage is left out.")
    deaths_assessed: bool


class RouteRisk(ResponseSchema):
    id: str
    individual_risk: float
    has_people: bool
    above_limit: bool
    deaths_assessed: bool


class ScenarioRisk(Totals):
    return_period: float
    band_frequency: float
    event_loss: float
    event_fatalities: float


class HazardRisk(Totals):
    id: str
    is_complete: bool
    scenarios: list[ScenarioRisk]


class LossPoint(ResponseSchema):
    loss: float
    frequency: float = Field(description="How often a year it is reached or exceeded.")


class SituationRisk(Totals):
    individual_risk_sum: float
    objects: list[ObjectRisk]
    routes: list[RouteRisk]
    hazards: list[HazardRisk]
    loss_curve: list[LossPoint]


class MeasureCost(ResponseSchema):
    name: str | None
    annual_cost: float


class VariantRisk(SituationRisk):
    id: str
    measures: list[MeasureCost]
    annual_cost: float
    benefit: float
    net_benefit: float
    benefit_cost_ratio: float | None = Field(description="Null where the cost is 0.")


class VariantUnderRule(ResponseSchema):
    id: str
    risk: float
    benefit_cost_ratio: float | None


class UnderRule(ResponseSchema):
    risk: float
    variants: list[VariantUnderRule]


class Caution(ResponseSchema):
    code: str
    place: list[str | int]
    params: dict[str, Any]
    item: str | None
    message: str


class Histogram(ResponseSchema):
    edges: list[float]
    shares: list[float]


class Spread(ResponseSchema):
    mean: float
    standard_error: float | None
    p05: float
    p25: float
    p50: float
    p75: float
    p95: float
    histogram: Histogram | None = None


class DrawnSituation(ResponseSchema):
    risk: Spread
    material: Spread
    human: Spread
    fatalities: Spread
    objects: list[ObjectMeans]
    probability_best: float | None = Field(
        None, description="That it leaves the least risk plus cost."
    )


class DrawnVariant(DrawnSituation):
    id: str
    benefit: Spread
    annual_cost: Spread | None = Field(None, description="Null unless a cost is uncertain.")
    benefit_cost_ratio: Spread | None
    probability_efficient: float | None = Field(description="That the ratio reaches 1.")


class Simulation(ResponseSchema):
    draws: int
    seed: int
    sampling: Sampling = "random"
    precision_asked: float | None = None
    precision: float | None = Field(
        None, description="Half the widest 95 % interval of the mean risk and benefits, as a share."
    )
    baseline: DrawnSituation
    variants: list[DrawnVariant]


class Result(ResponseSchema):
    """What `riskweb assess --json` prints."""

    engine_version: str
    input_hash: str
    currency: str
    baseline: SituationRisk
    variants: list[VariantRisk]
    integration_rules: dict[str, UnderRule]
    warnings: list[Caution]
    simulation: Simulation | None = Field(None, description="Only with draws.")
    sensitivity: Sensitivity | None = Field(None, description="Only in a report.")
