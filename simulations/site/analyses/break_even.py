"""A variant's ratio under other inputs, and the inputs at which it is 1."""

import math
from collections.abc import Callable
from typing import Annotated, Self

from pydantic import Field
from typing_extensions import TypedDict

from simulations.roots import bisect
from simulations.site.departures.compare import costs_following_investment
from simulations.site.result_types import Result
from simulations.site.risk.costs import benefit_cost_ratio, has_ratio, measure_cost
from simulations.site.schema.project import Measure, Project, Settings
from simulations.validation.schema import LARGEST, SMALLEST, Amount, Schema, Share

Factor = Annotated[float, Field(ge=0.001, le=1000)]


class WhatIf(Schema):
    """Changes to the inputs of one variant's ratio."""

    investment_factor: Factor = Field(
        1.0,
        description="Running costs that are the type's share of it follow. Others stay, and so do "
        "residual values, up to the investment.",
    )
    lifetime_factor: Factor = Field(1.0, description="On the lifetime of every measure.")
    frequency_factor: Factor = Field(1.0, description="On every scenario: 2 halves its period.")
    value_of_life: Amount | None = Field(None, description="By default the project's.")
    interest_rate: Share | None = Field(None, description="By default the project's.")


class WhatIfOutcome(TypedDict):
    """A variant's figures under changed inputs."""

    benefit: float
    """Money a year."""
    annual_cost: float
    """Money a year."""
    benefit_cost_ratio: float | None
    """Null where the cost is 0."""


class BreakEvenInputs(TypedDict):
    """The value of each input that alone gives a ratio of 1. Null where no value does."""

    benefit_cost_ratio: float | None
    """As entered. Null where the cost is 0."""
    investment_factor: float | None
    """On every measure's investment."""
    investment: float | None
    """Of all its measures at that factor, in money."""
    lifetime_factor: float | None
    """On every measure's lifetime."""
    lifetime_years: float | None
    """At that factor. Null too where its measures' lifetimes differ."""
    value_of_life: float | None
    """Money a death."""
    frequency_factor: float | None
    """On the frequency of every scenario."""


class BreakEven(BreakEvenInputs):
    """The value of each input that alone gives a variant a ratio of 1. Null where none does."""

    id: str


class RatioBasis(Schema):
    """All that one variant's ratio depends on, so that it can be varied without assessing again.

    Every integration rule is linear in the frequencies, so the losses spared scale with them.
    """

    settings: Settings
    measures: list[Measure]
    material: float
    """The damage spared, in money a year."""
    fatalities: float
    """The deaths prevented, a year."""

    @classmethod
    def from_result(cls, project: Project, result: Result, index: int) -> Self:
        """The basis of the project's variant at `index`."""
        before, after = result["baseline"], result["variants"][index]
        return cls(
            settings=project.settings,
            measures=project.variants[index].measures,
            material=before["material"] - after["material"],
            fatalities=before["fatalities"] - after["fatalities"],
        )

    def benefit(self, value_of_life: float | None = None) -> float:
        """The risk removed, in money a year, by default at the project's value of a life."""
        life = self.settings.value_of_life if value_of_life is None else value_of_life
        return self.material + self.fatalities * life

    def cost(
        self, investment: float = 1, lifetime: float = 1, interest: float | None = None
    ) -> float:
        """The annual cost in money a year, with factors on every investment and lifetime."""
        rate = {} if interest is None else {"interest_rate": interest}
        settings = self.settings.model_copy(update=rate)
        return math.fsum(
            measure_cost(_scaled(m, investment, lifetime), settings) for m in self.measures
        )


def _scaled(measure: Measure, investment: float, lifetime: float) -> Measure:
    paid = measure.investment * investment
    return measure.model_copy(
        update={
            "investment": paid,
            "residual_value": min(measure.residual_value, paid),
            "lifetime_years": measure.lifetime_years * lifetime,
        }
        | {
            cost: getattr(measure, cost) * investment
            for cost in costs_following_investment(measure)
        }
    )


def what_if(basis: RatioBasis, changes: WhatIf) -> WhatIfOutcome:
    """The variant's benefit, cost and ratio with all the changes made at once."""
    benefit = changes.frequency_factor * basis.benefit(changes.value_of_life)
    cost = basis.cost(changes.investment_factor, changes.lifetime_factor, changes.interest_rate)
    return {
        "benefit": benefit,
        "annual_cost": cost,
        "benefit_cost_ratio": benefit_cost_ratio(benefit, cost),
    }


def break_even(basis: RatioBasis) -> BreakEvenInputs:
    """The value of each input at which the ratio is 1, while the others stay as entered.

    The investment and the lifetime are found by bisection, and the other two in closed form.
    """
    benefit, cost = basis.benefit(), basis.cost()
    investment = math.fsum(measure.investment for measure in basis.measures)
    lives = {measure.lifetime_years for measure in basis.measures if measure.investment}
    on_investment = on_lifetime = None
    if benefit > 0 and investment:
        # No investment can lie below its residual value.
        least = max(
            1e-12, *(m.residual_value / m.investment for m in basis.measures if m.investment)
        )
        on_investment = _root(
            lambda f: basis.cost(investment=f) - benefit, least, LARGEST / investment
        )
        bounds = SMALLEST / min(lives), LARGEST / max(lives)
        on_lifetime = _root(lambda f: basis.cost(lifetime=f) - benefit, *bounds)
    life = (
        (cost - basis.material) / basis.fatalities if basis.fatalities and has_ratio(cost) else -1
    )
    return {
        "benefit_cost_ratio": benefit_cost_ratio(benefit, cost),
        "investment_factor": on_investment,
        "investment": on_investment and on_investment * investment,
        "lifetime_factor": on_lifetime,
        "lifetime_years": on_lifetime * lives.pop() if on_lifetime and len(lives) == 1 else None,
        "value_of_life": life if 0 <= life <= LARGEST else None,
        "frequency_factor": cost / benefit
        if has_ratio(cost) and benefit * LARGEST > cost
        else None,
    }


def _root(excess: Callable[[float], float], low: float, high: float) -> float | None:
    """The factor at which `excess` is 0, or None if it has one sign at both bounds.

    The search is on a logarithmic scale, since the bounds lie many powers of ten apart.
    """
    if (excess(low) < 0) == (excess(high) < 0):
        return None
    return math.exp(bisect(lambda x: excess(math.exp(x)), math.log(low), math.log(high)))


def break_evens(project: Project, result: Result) -> list[BreakEven]:
    """The break-even inputs of every variant, in the project's order."""
    return [
        {"id": variant.id, **break_even(RatioBasis.from_result(project, result, index))}
        for index, variant in enumerate(project.variants)
    ]
