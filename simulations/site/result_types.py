"""The keys of a site's result, with their meanings and units.

At run time these are plain dictionaries. Their names and docstrings are those of the API's schemas.
Money is in the project's currency. A key that stored results may lack is `NotRequired`.
"""

from typing import Annotated, Literal, NotRequired

from pydantic import Field
from typing_extensions import TypedDict

from simulations.sampling.sobol_indices import Index
from simulations.sampling.summaries import Spread
from simulations.site.monte_carlo.run import Sampling
from simulations.validation.faults import FaultDict


class Totals(TypedDict):
    """Expected yearly losses."""

    risk: float
    """Money a year: material plus human."""
    material: float
    """Damage, in money a year."""
    human: float
    """The deaths times the value of a life, in money a year."""
    fatalities: float
    """Deaths a year."""


class ObjectMeans(TypedDict):
    """One object's expected yearly losses."""

    id: str
    material: float
    """Damage, in money a year."""
    human: float
    """The deaths times the value of a life, in money a year."""
    fatalities: float
    """Deaths a year."""
    individual_risk: float
    """One person's probability of death a year."""


class ObjectRisk(ObjectMeans):
    """One object's yearly losses, and how its individual risk is judged."""

    has_people: bool
    """Whether it has occupants or traffic. Only then is it judged against the limit."""
    above_limit: bool
    """Whether its individual risk exceeds the limit. On a route, the route's sum is judged."""
    damage_assessed: bool
    """False if some of its damage is left out."""
    deaths_assessed: bool
    """False if some of its deaths are left out."""


class RouteRisk(TypedDict):
    """The individual risk of travelling all sections of one route."""

    id: str
    individual_risk: float
    """One traveller's probability of death a year."""
    has_people: bool
    """Whether any of its sections has people."""
    above_limit: bool
    """Whether its individual risk exceeds the limit."""
    deaths_assessed: bool
    """False if some of its deaths are left out."""


class ScenarioRisk(Totals):
    """The yearly losses from the events between one scenario and the next rarer one."""

    return_period: float
    """In years."""
    band_frequency: float
    """Events a year between this scenario and the next rarer one."""
    event_loss: float
    """The expected loss in one event, in money, deaths included."""
    event_fatalities: float
    """The expected deaths in one event."""


class HazardRisk(Totals):
    """The yearly losses from one hazard."""

    id: str
    is_complete: bool
    """False if something that it reaches is not assessed."""
    scenarios: list[ScenarioRisk]
    """The most frequent first."""


class LossPoint(TypedDict):
    """A point of the loss-frequency curve."""

    loss: float
    """In one event, in money, deaths included."""
    frequency: float
    """How often a year it is reached or exceeded."""


class SituationRisk(Totals):
    """The risk in one situation: today, or with one variant."""

    individual_risk_sum: float
    """Over all objects. It is not judged against the limit."""
    objects: list[ObjectRisk]
    """In the project's order."""
    routes: list[RouteRisk]
    hazards: list[HazardRisk]
    """In the project's order."""
    loss_curve: list[LossPoint]
    """By rising loss."""


class MeasureCost(TypedDict):
    """The cost of one measure."""

    name: str | None
    annual_cost: float
    """Capital and running costs, in money a year."""


class Appraisal(TypedDict):
    """A variant's cost against its benefit."""

    annual_cost: float
    """Capital and running costs, in money a year."""
    benefit: float
    """The risk that it removes, in money a year."""
    net_benefit: float
    """Benefit less annual cost, in money a year."""
    benefit_cost_ratio: float | None
    """It pays from 1. Null where the cost is 0."""


class VariantRisk(SituationRisk, Appraisal):
    """The risk that remains with one variant, and whether the variant pays."""

    id: str
    measures: list[MeasureCost]


class VariantUnderRule(TypedDict):
    """A variant's figures under one integration rule."""

    id: str
    risk: float
    """Money a year."""
    benefit_cost_ratio: float | None
    """Null where the cost is 0."""


class UnderRule(TypedDict):
    """What the totals would be under one integration rule."""

    risk: float
    """Today's, in money a year."""
    variants: list[VariantUnderRule]


class Caution(FaultDict):
    """A warning about the input or the outcome."""


class DrawnSituation(TypedDict):
    """The spread of one situation's yearly losses over the draws."""

    risk: Spread
    """Money a year."""
    material: Spread
    """Damage, in money a year."""
    human: Spread
    """The deaths times the value of a life, in money a year."""
    fatalities: Spread
    """Deaths a year."""
    objects: list[ObjectMeans]
    """Means over the draws, in the project's order."""
    probability_best: NotRequired[float | None]
    """That it leaves the least risk plus cost."""


class DrawnVariant(DrawnSituation):
    """The spread of one variant's losses, benefit and ratio over the draws."""

    id: str
    benefit: Spread
    """Money a year."""
    annual_cost: NotRequired[Spread | None]
    """Money a year. Null unless a cost is uncertain."""
    benefit_cost_ratio: Spread | None
    """Null where the cost is 0."""
    probability_efficient: float | None
    """That the ratio reaches 1. Null where the cost is 0."""


class Simulation(TypedDict):
    """The summary of a Monte Carlo run."""

    draws: int
    """How many were made."""
    seed: int
    sampling: NotRequired[Annotated[Sampling, Field(default="random")]]
    precision_asked: NotRequired[float | None]
    """The precision at which the run was to stop, if any."""
    precision: NotRequired[float | None]
    """Half the widest 95 % interval of the mean risk and benefits, as a share."""
    baseline: DrawnSituation
    variants: list[DrawnVariant]


class OptionId(TypedDict):
    """Names a variant, or doing nothing."""

    id: str | None
    """Null for doing nothing."""


class Influence(TypedDict):
    """How far one group of uncertain inputs moves a figure."""

    input: str | None
    """The kind of input, unless it is a named group."""
    group: str | None
    """The group's name, if it has one."""
    low: float
    """The figure's 5th percentile while this alone varies."""
    high: float
    """The figure's 95th percentile while this alone varies."""
    first_order: Index | None
    """Its Sobol index alone. Null if the figure does not vary at all."""
    total: Index | None
    """Its Sobol index with all interactions. Null if the figure does not vary at all."""


class Influences(OptionId):
    """What one situation's main figure depends on."""

    figure: Literal["risk", "ratio", "benefit"]
    """Today's risk, a variant's ratio, or its benefit where it has no ratio."""
    as_entered: float
    """The figure with no input varied. A risk or a benefit is in money a year."""
    low: float
    """The 5th percentile while all inputs vary."""
    high: float
    """The 95th percentile while all inputs vary."""
    inputs: list[Influence]


class Sensitivity(TypedDict):
    """The outcome of a sensitivity run."""

    draws: int
    """Made for each group of inputs."""
    seed: int
    precision_asked: float | None
    """The precision at which the run was to stop, if any."""
    precision: float
    """Half the widest 95 % interval of any index."""
    baseline: Influences
    variants: list[Influences]


class Result(TypedDict):
    """What `assess` returns, and `riskweb assess --json` prints."""

    engine_version: str
    input_hash: str
    """SHA-256 of the project's content."""
    currency: str
    baseline: SituationRisk
    """Today, without measures."""
    variants: list[VariantRisk]
    """In the project's order."""
    integration_rules: dict[str, UnderRule]
    """By rule: what the totals would be under it."""
    warnings: list[Caution]
    simulation: NotRequired[Simulation | None]
    """Only with draws."""
    sensitivity: NotRequired[Sensitivity | None]
    """Only in a report."""
