"""The answers of `simulations.site.questions`."""

from pydantic import Field

from riskweb.api.shapes.common import Answer


class BreakEven(Answer):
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


class BreakEvens(Answer):
    variants: list[BreakEven]


class WhatIfOutcome(Answer):
    benefit: float
    annual_cost: float
    benefit_cost_ratio: float | None


class OptionId(Answer):
    id: str | None = Field(description="Null for doing nothing.")


class Option(OptionId):
    annual_cost: float
    risk: float
    net_benefit: float
    benefit_cost_ratio: float | None
    cost_per_life_saved: float | None
    net_cost_per_life_saved: float | None = Field(description="Less the damage spared.")
    above_limit: int = Field(description="The places above the individual limit.")
    probability_best: float | None = Field(description="Needs a run of the present input.")
    is_affordable: bool
    is_on_frontier: bool
    marginal_ratio: float | None = Field(description="From the option before it on the frontier.")
    beaten_by: list[OptionId] = Field(description="They cost no more, and leave no more risk.")


class Choice(Answer):
    options: list[Option]
    best_net_benefit: OptionId
    best_ratio: OptionId | None = Field(description="Null if none pays.")
    cheapest_within_limit: OptionId | None = Field(
        description="Null if all leave somebody above it."
    )


class VariantOutlook(Answer):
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


class OutlookResult(Answer):
    horizon_years: int
    interest_rate: float
    variants: list[VariantOutlook]
