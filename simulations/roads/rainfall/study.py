"""Steps 6 and 7: the loss from a failure, and the risk curves."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simulations.arrays import Floats, Indices
from simulations.roads.rainfall.groups import Groups
from simulations.roads.rainfall.history import History
from simulations.roads.rainfall.inputs import RainfallChanges, RainfallInputs
from simulations.roads.rainfall.iwai import ShiftedLognormal
from simulations.roads.traffic import exposure
from simulations.study_kind import Outcome, RunContext, SituationLosses
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict

RETURN_PERIODS = (1.01, 1.05, 1.1, 1.25, 1.5, 2, 3, 5, 7, 10, 15, 20, 30, 50, 100, 200, 500, 1000)
_Z = np.linspace(-8, 8, 6401)
_DENSITY = np.exp(-(_Z**2) / 2) / np.exp(-(_Z**2) / 2).sum()
_NOTICEABLE = 1.25


class _Losses(NamedTuple):
    """The deaths, and the costs in money, from one failure of each slope. Each is (slopes,)."""

    deaths: Floats
    restoration: Floats
    detours: Floats


def _losses(inputs: RainfallInputs, volumes: Floats, changes: RainfallChanges) -> _Losses:
    """The losses from one failure of each slope, from the failed volumes in m³.

    Deaths come from the vehicles within the buried length and within the stopping distance. Detours
    last for the days that it takes to remove the volume.
    """
    loss = inputs.loss
    by_slope = (slope.vehicles_per_day for slope in inputs.slopes)
    traffic = np.array([loss.vehicles_per_day if given is None else given for given in by_slope])
    buried = loss.width_factor * np.cbrt(volumes) + loss.vehicle_length_m
    deadly = buried * loss.hit_lethality + loss.stopping_distance_m * loss.collision_lethality
    days = volumes / (changes.removal_m3_per_day or loss.removal_m3_per_day)
    trip_cost = loss.detour_minutes * loss.cost_per_minute + loss.detour_km * loss.cost_per_km
    return _Losses(
        loss.occupants * exposure(traffic, np.array(loss.speed_kmh), deadly),
        loss.restoration_cost + loss.restoration_cost_per_m3 * volumes,
        days * traffic * trip_cost,
    )


def _yearly_law(
    inputs: RainfallInputs, history: History | None
) -> tuple[ShiftedLognormal, list[JsonDict]]:
    fitted, years = history.yearly_law() if history else (None, [])
    if given := inputs.rainfall_law:
        return ShiftedLognormal(given.median_mm, given.shift_mm, given.log_deviation), years
    assert fitted, "the rules ask for records or a law"
    return fitted, years


def _fits(
    inputs: RainfallInputs, history: History | None, context: RunContext
) -> tuple[ShiftedLognormal, list[JsonDict], Groups]:
    """The law of the yearly maxima, its years, and the groups. Raises all their faults at once."""
    faults: list[Fault] = []
    try:
        law, years = _yearly_law(inputs, history)
    except InvalidInput as error:
        faults += error.faults
    try:
        groups = Groups(inputs, history, context)
    except InvalidInput as error:
        faults += error.faults
    if faults:
        raise InvalidInput(faults)
    return law, years, groups


def _remaining_share(inputs: RainfallInputs, changes: RainfallChanges, ranking: Indices) -> Floats:
    """The share of each slope's failures that a variant leaves."""
    named = {row.slope for row in changes.slopes}
    is_treated = np.array([slope.id in named for slope in inputs.slopes])
    is_treated[ranking[: changes.worst]] = True
    return 1 - is_treated * (changes.prevented_share or 0.0)


def calculate(
    inputs: RainfallInputs, changes: Sequence[RainfallChanges], context: RunContext
) -> Outcome:
    """The yearly losses and risk curves of the slopes, after Kohashi et al.

    A slope's yearly probability of failure is its fragility, integrated over the distribution of
    the year's greatest effective rainfall. Times the loss from a failure, it is the average annual
    loss, which is the area under the slope's risk curve.
    """
    from scipy.special import ndtri

    history = History(inputs, inputs.rain, context) if inputs.rain else None
    law, years, groups = _fits(inputs, history, context)
    context.progress(0.8)
    rainfall = law.at(-ndtri(1 / np.array(RETURN_PERIODS)))
    count, life = len(inputs.slopes), inputs.economics.value_of_life
    # Each slope's failures: in a year's greatest event, by return period, and in all of a year's.
    yearly, by_period, in_all = np.zeros(count), np.zeros((count, rainfall.size)), np.zeros(count)
    for (members, curve), about in zip(groups.curves, groups.details["classes"], strict=True):
        if curve:
            yearly[members] = curve.at(law.at(_Z)) @ _DENSITY
            by_period[members] = curve.at(rainfall)
            if history and history.gauge.years_measured:
                in_all[members] = curve.at(history.peaks).sum() / history.gauge.years_measured
        about["failure_probability"] = by_period[members][0]

    baseline = _losses(inputs, groups.volumes, changes[0])
    failure_loss = life * baseline.deaths + baseline.restoration + baseline.detours
    annual = yearly * failure_loss
    ranking = np.argsort(-annual, kind="stable")

    def situation(change: RainfallChanges) -> SituationLosses:
        left = _remaining_share(inputs, change, ranking)
        losses = _losses(inputs, groups.volumes, change)
        deaths, restoration, detours = (float((yearly * left) @ part) for part in losses)
        curve = (left * (life * losses.deaths + losses.restoration + losses.detours)) @ by_period
        figures = {"restoration": restoration, "detours": detours, "risk_curve": curve}
        figures["treated"] = [inputs.slopes[at].id for at in ranking if left[at] < 1]
        return SituationLosses(deaths, restoration + detours, figures)

    sections = np.array([slope.section or "" for slope in inputs.slopes])
    total, all_events = float(annual.sum()), float(in_all @ failure_loss) if history else None
    if all_events and all_events > _NOTICEABLE * total > 0:
        context.warn("lesser_events_matter", factor=f"{all_events / total:.2f}")
    details = groups.details | {
        "rain": history and history.details(),
        "law": law._asdict(),
        "years": years,
        "return_periods": RETURN_PERIODS,
        "rainfall_mm": rainfall,
        "sections": [
            {
                "id": name or None,
                "slopes": inside.sum(),
                "average_annual_loss": annual[inside].sum(),
                "risk_curve": failure_loss[inside] @ by_period[inside],
            }
            for name in dict.fromkeys(sections.tolist())
            for inside in [sections == name]
        ],
        "slopes": [
            inputs.slopes[at].model_dump(include={"id", "name", "section", "group"})
            | {
                "likelihood": groups.likelihoods[at],
                "score": groups.scores[at],
                "failures": groups.failures[at],
                "failure_probability": yearly[at],
                "volume_m3": groups.volumes[at],
                "loss_of_a_failure": failure_loss[at],
                "average_annual_loss": annual[at],
                "risk_curve": failure_loss[at] * by_period[at],
            }
            for at in ranking.tolist()
        ],
    }
    summary = {"average_annual_loss": total, "average_annual_loss_all_events": all_events}
    return Outcome([situation(change) for change in changes], summary, details)
