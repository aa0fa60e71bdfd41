"""The answers of `simulations.site.analyses`."""

from typing import Literal

from pydantic import Field

from riskweb.api.schemas.common import ResponseSchema


class BreakEven(ResponseSchema):
    id: str
    benefit_cost_ratio: float | None
    investment_factor: float | None = Field(description="On every measure's investment.")
    investment: float | None = Field(description="Of all its measures, at that factor.")
    lifetime_factor: float | None
    lifetime_years: float | None = Field(
        description="Null too where its measures' lifetimes differ."
    )
    value_of_life: float | None
    frequency_factor: float | None = Field(description="On the frequency of every scenario.")


class BreakEvens(ResponseSchema):
    variants: list[BreakEven]


class WhatIfOutcome(ResponseSchema):
    benefit: float
    annual_cost: float
    benefit_cost_ratio: float | None


class OptionId(ResponseSchema):
    id: str | None = Field(description="Null for doing nothing.")


class Option(OptionId):
    annual_cost: float
    risk: float
    net_benefit: float
    benefit_cost_ratio: float | None
    cost_per_life_saved: float | None
    net_cost_per_life_saved: float | None = Field(description="Less the damage spared.")
    above_limit: int = Field(description="The places above the individual limit.")
    unjudged: int = Field(description="The objects left out of that: lethality is not assessed.")
    probability_best: float | None = Field(description="Needs a run of the present input.")
    is_affordable: bool
    is_on_frontier: bool
    marginal_ratio: float | None = Field(description="From the option before it on the frontier.")
    beaten_by: list[OptionId] = Field(description="They cost no more, and leave no more risk.")


class Choice(ResponseSchema):
    options: list[Option]
    best_net_benefit: OptionId
    best_ratio: OptionId | None = Field(description="Null if none pays.")
    cheapest_within_limit: OptionId | None = Field(
        description="Null if all leave somebody above it."
    )


class VariantOutlook(ResponseSchema):
    id: str
    present_benefit: float
    present_cost: float = Field(description="Less what the measures are worth at the horizon.")
    net_present_value: float
    present_value_ratio: float | None
    remaining_value: float = Field(description="At the horizon, not discounted.")
    internal_rates: list[float] = Field(description="Usually one; 0.1 is 10 %.")
    payback_years: int | None = Field(description="The first year whose `cumulative` reaches 0.")
    benefits: list[float] = Field(description="By year from 0, not discounted.")
    costs: list[float] = Field(description="By year from 0, not discounted.")
    cumulative: list[float] = Field(description="Benefits less costs so far, discounted.")


class OutlookResult(ResponseSchema):
    horizon_years: int
    interest_rate: float
    variants: list[VariantOutlook]


class Index(ResponseSchema):
    value: float = Field(description="A share of the variance.")
    low: float = Field(description="Of its 95 % confidence interval.")
    high: float = Field(description="Of its 95 % confidence interval.")


class Influence(ResponseSchema):
    input: str | None = Field(description="The kind of input, unless it is a named group.")
    group: str | None
    low: float = Field(description="The figure's 5th percentile while this alone varies.")
    high: float = Field(description="Its 95th.")
    first_order: Index | None = Field(description="Null if the figure does not vary at all.")
    total: Index | None


class Influences(OptionId):
    figure: Literal["risk", "ratio", "benefit"] = Field(
        description="The benefit where there is no ratio."
    )
    as_entered: float
    low: float = Field(description="The 5th percentile while all inputs vary.")
    high: float = Field(description="The 95th.")
    inputs: list[Influence]


class Sensitivity(ResponseSchema):
    draws: int = Field(description="Made for each group of inputs.")
    seed: int
    precision_asked: float | None
    precision: float = Field(description="Half the widest interval of any index.")
    baseline: Influences
    variants: list[Influences]


class WhatMatters(ResponseSchema):
    sensitivity: Sensitivity | None = Field(
        description="Null until a run of this very input has finished."
    )


class CurvePoint(ResponseSchema):
    deaths: int
    frequency: float = Field(description="Of accidents with at least so many deaths, a year.")


class AgainstLine(ResponseSchema):
    name: str
    is_exceeded: bool
    factor: float = Field(description="The greatest ratio of the curve to the line.")
    deaths: int | None = Field(description="Where that is.")


class SocietalSituation(OptionId):
    fatalities: float = Field(description="The area under the curve.")
    fatalities_as_entered: float = Field(description="Under the step rule, without situations.")
    curve: list[CurvePoint] = Field(description="At most 400 points, down to 1e-14 a year.")
    lines: list[AgainstLine]
    aversion: float = Field(description="What risk aversion would add, in money a year.")
    indirect: float = Field(description="The cost of closures, a year.")


class SocietalVariant(SocietalSituation):
    extended_benefit: float = Field(description="With aversion and closures.")
    extended_ratio: float | None


class SocietalRisk(ResponseSchema):
    baseline: SocietalSituation
    variants: list[SocietalVariant]
