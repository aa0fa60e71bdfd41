"""The risk by classes and by simulated years, in the baseline and with each variant."""

import math
from collections.abc import Sequence

import numpy as np

from simulations.arrays import Floats
from simulations.roads.blocks.frequency import fit, warn_of_tail
from simulations.roads.blocks.law import PowerLaw, decades
from simulations.roads.rockfall.inputs import RockfallChanges, RockfallInputs
from simulations.roads.rockfall.years import YearSampler
from simulations.roads.traffic import exposure
from simulations.sampling.summaries import standard_error
from simulations.study_kind import Extrapolation, Outcome, RunContext, SituationLosses
from simulations.validation.paths import JsonDict

_PERCENTILES = {"p025": 2.5, "p05": 5, "p50": 50, "p95": 95, "p975": 97.5}
_MIN_IN_THE_TAIL = 10
_TOLERABLE_ERROR = 0.02


def _traffic_and_speed(inputs: RockfallInputs, changes: RockfallChanges) -> tuple[float, float]:
    """The mean traffic in vehicles a day, and the mean speed in km/h."""
    traffic = changes.vehicles_per_day
    return (
        inputs.vehicles_per_day.mean if traffic is None else traffic,
        changes.speed_kmh or inputs.speed_kmh.mean,
    )


def by_classes(inputs: RockfallInputs, law: PowerLaw, changes: RockfallChanges) -> list[JsonDict]:
    """A row for each volume class, with its deaths a year (Jaboyedoff et al., table 1).

    Deaths are blocks a year × exposure × impact probability × lethality × occupants. The last class
    is open, whatever the largest simulated volume.
    """
    rows = sorted(inputs.classes, key=lambda row: row.up_to_m3 or math.inf)
    limits = np.maximum([0, *(row.up_to_m3 or math.inf for row in rows)], inputs.smallest_m3)
    passing = -np.diff(law.mean(np.maximum(limits, changes.stops_up_to_m3 or 0)))
    blocks = passing + (1 - changes.stopped_share) * (-np.diff(law.mean(limits)) - passing)
    lengths = inputs.vehicle_length_m.mean + np.array([row.width_m for row in rows])
    traffic, speed = _traffic_and_speed(inputs, changes)
    exposed, people = exposure(np.array(traffic), np.array(speed), lengths), inputs.occupants.mean
    return [
        row.model_dump()
        | {
            "from_m3": low,
            "blocks_per_year": count,
            "exposure": vehicles,
            "fatalities": count * vehicles * row.impact_probability * row.lethality * people,
        }
        for row, low, count, vehicles in zip(rows, limits, blocks, exposed, strict=False)
    ]


def _summarise_years(deaths: Floats) -> JsonDict:
    """The percentiles and the exceedance curve of the expected deaths in each simulated year."""
    rarest = min(_MIN_IN_THE_TAIL / deaths.size, 0.1)
    odds = np.concatenate([np.linspace(0.999, 0.15, 18), np.geomspace(0.1, rarest, 30)])
    levels = np.quantile(deaths, [*(np.array(list(_PERCENTILES.values())) / 100), *(1 - odds)])
    return {
        "years": dict(zip(_PERCENTILES, levels, strict=False))
        | {"standard_error": standard_error(deaths)},
        "exceedance": {"probability": odds, "fatalities": levels[len(_PERCENTILES) :]},
    }


def calculate(
    inputs: RockfallInputs, changes: Sequence[RockfallChanges], context: RunContext
) -> Outcome:
    """Each situation's deaths a year, as the mean of the same simulated years."""
    fitted = fit(inputs.frequency, context)
    law = fitted.law
    stops = sorted({change.stops_up_to_m3 for change in changes if change.stops_up_to_m3})
    warn_of_tail(law, inputs.smallest_m3, context, "smallest_m3")
    known = inputs.frequency.known_from_m3 or 0.0
    known = known if known > inputs.smallest_m3 else 0.0
    years = YearSampler(inputs, law, stops, context, known)
    simulated = years.deaths()
    traffic, speed = _traffic_and_speed(inputs, changes[0])

    def deaths_with(change: RockfallChanges, above_m3: float = 0.0) -> Floats:
        passing = simulated[max(change.stops_up_to_m3 or 0.0, above_m3)]
        deaths = passing + (1 - change.stopped_share) * (simulated[above_m3] - passing)
        new_traffic, new_speed = _traffic_and_speed(inputs, change)
        return deaths * (new_traffic / traffic * speed / new_speed)

    def situation(change: RockfallChanges) -> SituationLosses:
        deaths, classes = deaths_with(change), by_classes(inputs, law, change)
        figures = _summarise_years(deaths) | {
            "class_based_risk": math.fsum(row["fatalities"] for row in classes)
            if classes
            else None,
            "saving_standard_error": standard_error(simulated[0] - deaths),
        }
        return SituationLosses(float(deaths.mean()), figures=figures)

    situations = [situation(change) for change in changes]
    baseline = situations[0]
    if not simulated[0].any():
        context.warn("no_simulated_deaths", "years")
    elif (
        error := baseline.figures["years"]["standard_error"] / baseline.fatalities
    ) > _TOLERABLE_ERROR:
        context.warn("few_years", "years", percent=round(100 * error))
    if any(change.speed_kmh for change in changes):
        context.warn("speed_only_exposes")
    return Outcome(
        situations,
        {
            "mean_annual_risk": baseline.fatalities,
            "median_annual_risk": baseline.figures["years"]["p50"],
            "class_based_risk": baseline.figures["class_based_risk"],
        },
        {
            "frequency": fitted.details,
            "law": law.curve(decades(inputs.smallest_m3, inputs.largest_m3)),
            "blocks_per_year": years.blocks_a_year,
            "years": inputs.years,
            "classes": by_classes(inputs, law, changes[0]),
        },
        Extrapolation(
            known, [SituationLosses(float(deaths_with(change, known).mean())) for change in changes]
        )
        if known
        else None,
    )
