"""Alternative roads that take each other's traffic (Marchelli, Peila and Chiaia).

Closures are independent and never simultaneous. The paper's sum over every set of closed roads is
then linear in each closure, and collapses to one term for each road.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from simulations.arrays import Floats, ratio_or_zero, sum_by
from simulations.study_kind import (
    Inputs,
    Outcome,
    RunContext,
    SituationLosses,
    StudyKind,
    ValidFields,
    repeated_ids,
    required_faults,
)
from simulations.validation.faults import (
    Fault,
    escape_and_truncate,
    format_first_names,
    format_number,
    prefix_faults,
)
from simulations.validation.schema import Amount, Id, Name, Positive, Schema, Share

MAX_ROADS, MAX_DIVERSIONS = 20_000, 1_000_000
DAYS_A_YEAR = 365.25
# Three times 33.3 % passes, and three times 33 % does not.
_SHARE_TOLERANCE = 0.0021
_OFTEN_CLOSED = 0.2

Days = Annotated[float, Field(ge=0, le=DAYS_A_YEAR)]


class Road(Schema):
    """One road of a network, with its traffic, its risk and its closures."""

    id: Id
    name: Name | None = None
    vehicles_per_day: Positive
    annual_risk: Share | None = Field(None, description="Of a death, while all roads are open.")
    blocks_per_year: Amount | None = Field(
        None, description="With `death_probability`, in place of `annual_risk`."
    )
    death_probability: Share | None = Field(None, description="For each block.")
    closure_probability: Share = Field(description="That it is closed in a year.")
    closure_days: Days
    detour_cost: Amount = Field(description="ΔC of one closure, in the study's `cost_unit`.")
    repair_cost: Amount = Field(0.0, description="Of one closure, in money.")

    @property
    def own_risk(self) -> float:
        """The yearly probability of a death on it while all roads are open (eq. 1)."""
        if self.annual_risk is not None:
            return self.annual_risk
        return at_least_once(self.death_probability or 0, self.blocks_per_year or 0)


class Diversion(Schema):
    """The share of a closed road's traffic that moves to another road."""

    closed: Id
    to: Id | None = Field(None, description="Left out for trips that are given up or go elsewhere.")
    share: Share


class NetworkInputs(Inputs):
    """The inputs of a road_network study."""

    roads: list[Road] = Field(default_factory=list, max_length=MAX_ROADS)
    diversions: list[Diversion] = Field(default_factory=list, max_length=MAX_DIVERSIONS)
    unlisted: Literal["refuse", "by_traffic"] = Field(
        "refuse",
        description="by_traffic: a road with no diversions feeds all others in proportion.",
    )
    cost_unit: Id | None = Field(None, description="Such as minutes. Left out for money.")
    money_per_cost_unit: Positive | None = None


class ProtectedRoad(Schema):
    """What a variant changes on one road."""

    road: Id
    stopped_share: Share = Field(0.0, description="Of the blocks that reach it today.")
    closure_days: Days | None = None


class NetworkChanges(Schema):
    """What a variant of a road_network study changes."""

    roads: list[ProtectedRoad] = Field(default_factory=list, max_length=MAX_ROADS)


def at_least_once(probability: float, trials: float) -> float:
    """The probability of at least one success, 1 − (1 − probability)^trials.

    >>> at_least_once(0.5, 2), at_least_once(1, 0), at_least_once(1e-20, 3) > 0
    (0.75, 0.0, True)
    """
    if probability == 1 or not trials:
        return float(trials > 0)
    return -math.expm1(trials * math.log1p(-probability)) + 0.0


def _unknown(name: str, *place: str | int) -> Fault:
    return Fault("unknown_road", place, {"id": escape_and_truncate(name)})


def _faults(inputs: NetworkInputs, valid: ValidFields) -> Iterator[Fault]:
    yield from prefix_faults(repeated_ids(inputs.roads), "roads")
    if not inputs.roads:
        yield Fault("rows_needed", ("roads",))
    for index, road in enumerate(inputs.roads):
        by_blocks = (road.blocks_per_year, road.death_probability) != (None, None)
        if by_blocks and road.annual_risk is not None:
            yield Fault("risk_and_blocks", ("roads", index, "annual_risk"))
        else:
            required = ("blocks_per_year", "death_probability") if by_blocks else ("annual_risk",)
            yield from prefix_faults(required_faults(road, *required), "roads", index)
    if inputs.cost_unit or inputs.money_per_cost_unit:
        yield from required_faults(inputs, "cost_unit", "money_per_cost_unit")
    if valid("diversions"):
        yield from _diversion_faults(inputs, [road.id for road in inputs.roads if road.id])


def _diversion_faults(inputs: NetworkInputs, ids: list[str]) -> Iterator[Fault]:
    known, pairs, sums, last = set(ids), set(), defaultdict[str, float](float), {}
    for index, row in enumerate(inputs.diversions):
        closed, to = row.closed, row.to
        if closed not in known:
            yield _unknown(closed, "diversions", index, "closed")
        if to == closed:
            yield Fault("diverted_to_itself", ("diversions", index, "to"))
        elif to is not None and to not in known:
            yield _unknown(to, "diversions", index, "to")
        elif (closed, to) in pairs:
            yield Fault("diversion_twice", ("diversions", index, "to"))
        pairs.add((closed, to))
        sums[closed] += row.share
        last[closed] = index
    for closed, total in sums.items():
        if abs(total - 1) > _SHARE_TOLERANCE:
            params = {
                "id": escape_and_truncate(closed),
                "percent": format_number(round(100 * total, 3)),
            }
            yield Fault("shares_do_not_add_up", ("diversions", last[closed], "share"), params)
    unlisted = [name for name in ids if name not in sums]
    if unlisted and inputs.unlisted == "refuse" and len(ids) > 1:
        yield Fault(
            "diversions_needed",
            ("diversions",),
            {"ids": format_first_names(list(map(escape_and_truncate, unlisted[:6])))},
        )


def _change_faults(
    inputs: NetworkInputs, changes: NetworkChanges, _valid: ValidFields
) -> Iterator[Fault]:
    known = {road.id for road in inputs.roads}
    yield from prefix_faults(repeated_ids(changes.roads, "road"), "roads")
    for index, row in enumerate(changes.roads):
        if row.road not in known:
            yield _unknown(row.road, "roads", index, "road")


class _Risks(NamedTuple):
    """Yearly risks, each of shape (roads,)."""

    borne: Floats
    """Deaths on the road, with the traffic that it takes over and without its own closures."""
    pushed: Floats
    """Deaths that its closures add on the other roads."""
    closure_cost: Floats
    """The cost of its detours and repairs, in money."""
    while_closed: Floats
    """The network's rate of deaths while the road is closed."""


class _Network:
    """The roads, and how the traffic of each grows while another is closed."""

    def __init__(self, inputs: NetworkInputs) -> None:
        self.roads, self._unit = inputs.roads, inputs.money_per_cost_unit or 1
        self._number = {road.id: number for number, road in enumerate(self.roads)}
        self._traffic = np.array([road.vehicles_per_day for road in self.roads])
        rows, count = inputs.diversions, len(self.roads)
        self._closed = np.array([self._number[row.closed] for row in rows], dtype=np.intp)
        self._to = np.array([self._number.get(row.to or "", 0) for row in rows], dtype=np.intp)
        shares = np.array([row.share for row in rows])
        totals = sum_by(self._closed, shares, count)
        shares *= np.array([row.to is not None for row in rows]) / totals[self._closed]
        # By how much of its own traffic the one road grows while the other is closed.
        self._growth = shares * self._traffic[self._closed] / self._traffic[self._to]
        others = self._traffic.sum() - self._traffic
        self._even_growth = ratio_or_zero(self._traffic, others) * (totals == 0)

    def risks(self, changes: NetworkChanges) -> _Risks:
        """Each road's yearly risks with these changes.

        Summed over the roads, `borne` is the social risk R0 + Σ P τ (R while closed − R0), and
        `closure_cost` the economic risk Σ P (ΔC + repair) of eq. 5. P is the yearly probability of
        a closure, τ its share of the year, and R0 the risk of the open network.
        """
        risk = np.array([road.own_risk for road in self.roads])
        chance = np.array([road.closure_probability for road in self.roads])
        days = np.array([road.closure_days for road in self.roads])
        for row in changes.roads:
            at, passing = self._number[row.road], 1 - row.stopped_share
            if row.stopped_share:
                risk[at], chance[at] = (
                    at_least_once(figure[at], passing) for figure in (risk, chance)
                )
            days[at] = days[at] if row.closure_days is None else row.closure_days
        closed, count = chance * days / DAYS_A_YEAR, risk.size
        added = sum_by(self._closed, self._growth * risk[self._to], count)
        added += self._even_growth * (risk.sum() - risk)
        grown = sum_by(self._to, self._growth * closed[self._closed], count)
        grown += self._even_growth @ closed - self._even_growth * closed
        base_days = np.array([road.closure_days for road in self.roads])
        # A detour costs by the day, and a repair by the closure.
        length = np.divide(days, base_days, out=np.ones(count), where=base_days > 0)
        detour = np.array([road.detour_cost for road in self.roads]) * self._unit * length
        cost = chance * (detour + np.array([road.repair_cost for road in self.roads]))
        return _Risks(risk * (1 - closed + grown), closed * added, cost, risk.sum() - risk + added)


def _calculate(
    inputs: NetworkInputs, changes: Sequence[NetworkChanges], context: RunContext
) -> Outcome:
    network, unit = _Network(inputs), inputs.money_per_cost_unit or 1
    all_risks = [network.risks(change) for change in changes]
    situations = [
        SituationLosses(
            float(risks.borne.sum()),
            float(risks.closure_cost.sum()),
            {"economic_risk": float(risks.closure_cost.sum()) / unit},
        )
        for risks in all_risks
    ]
    baseline, life = all_risks[0], inputs.economics.value_of_life
    saved = baseline.borne + baseline.pushed
    benefit = life * saved + baseline.closure_cost
    share = life * baseline.borne + baseline.closure_cost
    share = ratio_or_zero(share, np.array(share.sum()))
    roads = [
        {
            "id": road.id,
            "name": road.name or road.id,
            "own_risk": road.own_risk,
            "social_risk": baseline.borne[at],
            "network_risk_while_closed": baseline.while_closed[at],
            "economic_risk": baseline.closure_cost[at] / unit,
            "share": share[at],
            "lives_saved_if_protected": saved[at],
            "material_saved_if_protected": baseline.closure_cost[at],
            "benefit_if_protected": benefit[at],
        }
        for at in np.argsort(-benefit, kind="stable").tolist()
        for road in [inputs.roads[at]]
    ]
    closed = sum(road.closure_probability * road.closure_days for road in inputs.roads)
    if len(roads) > 1 and closed > _OFTEN_CLOSED * DAYS_A_YEAR:
        context.warn("closures_overlap", "roads", days=round(closed))
    partly = {row.road for change in changes for row in change.roads if 0 < row.stopped_share < 1}
    for at, road in enumerate(inputs.roads):
        if road.closure_probability == 1 and road.id in partly:
            context.warn("closure_certain", "roads", at, "closure_probability")
    return Outcome(
        situations,
        {
            "social_risk": situations[0].fatalities,
            "economic_risk": situations[0].figures["economic_risk"],
            "social_risk_all_open": math.fsum(road.own_risk for road in inputs.roads),
        },
        {"roads": roads, "cost_unit": inputs.cost_unit},
    )


KIND = StudyKind(NetworkInputs, NetworkChanges, _calculate, _faults, _change_faults)
