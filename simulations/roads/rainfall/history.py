"""The recorded failures, matched to the rain events in which they happened."""

from contextlib import suppress

import numpy as np

from simulations.arrays import Flags, Floats, Indices
from simulations.roads.rainfall import fragility, iwai
from simulations.roads.rainfall.gauge import Gauge, effective_rainfall, spells
from simulations.roads.rainfall.inputs import Rain, RainfallInputs
from simulations.study_kind import RunContext
from simulations.validation.faults import Fault, InvalidInput, format_first_names
from simulations.validation.paths import JsonDict

HALF_LIVES = (1.5, 3.0, 6.0, 12.0, 24.0, 48.0, 72.0, 96.0, 168.0)
_GAPS_LISTED = 20
_HOURS_A_MONTH, _DRY_MM = 730, 0.1
_USUAL_MM_A_YEAR = 100, 6000


class History:
    """The rain events of a gauge, and the failures in each.

    `peaks` has each event's highest effective rainfall in mm, and `half_life` is in hours.
    `is_counted` tells, for each failure, whether it happened in an event.
    """

    def __init__(self, inputs: RainfallInputs, rain: Rain, context: RunContext) -> None:
        self._inputs, self._context, self.gauge = inputs, context, Gauge(rain)
        number = {slope.id: at for at, slope in enumerate(inputs.slopes)}
        self._slope = np.array([number[row.slope] for row in inputs.failures], dtype=np.intp)
        self._hours = [self._measured_hours(row.time) for row in inputs.failures]
        self.tried: list[JsonDict] = []
        self.half_life = inputs.half_life_hours or self._best_half_life()
        self._rainfall = effective_rainfall(self.gauge.mm, self.half_life)
        is_event = self._rainfall > inputs.threshold_mm
        self._events = spells(is_event)
        self.peaks = _peaks(self._rainfall, self._events.starts)

        wettest = self._wettest_hours(self._rainfall)
        self._event = np.searchsorted(self._events.starts, wettest, side="right") - 1
        self.is_counted = (wettest >= 0) & is_event[wettest]
        self._warn("failures_without_rain_record", wettest < 0)
        self._warn("failures_outside_events", (wettest >= 0) & ~self.is_counted)

    def _measured_hours(self, time: str) -> list[int]:
        """The indices of the hours at this time or on this day that the gauge measured."""
        size, is_missing = self.gauge.mm.size, self.gauge.is_missing
        return [h for h in self.gauge.hours_of(time) if 0 <= h < size and not is_missing[h]]

    def _wettest_hours(self, rainfall: Floats) -> Indices:
        """For each failure, its hour of the highest rainfall, or −1 where the gauge has none."""
        wettest = [hours[int(rainfall[hours].argmax())] if hours else -1 for hours in self._hours]
        return np.array(wettest, dtype=np.intp)

    def _warn(self, code: str, flags: Flags) -> None:
        rows = [self._inputs.failures[at] for at in np.flatnonzero(flags)]
        if rows:
            named = format_first_names([f"{row.slope}, {row.time}" for row in rows[:6]])
            self._context.warn(code, "failures", count=len(rows), failures=named)

    def _best_half_life(self) -> float:
        """The half-life in hours under which one curve for all slopes best fits the failures.

        The fits use each month's peak. Events would differ between half-lives, so that their
        likelihoods could not be compared.
        """
        starts, count = np.arange(0, self.gauge.mm.size, _HOURS_A_MONTH), len(self._inputs.slopes)
        hours = np.array([span[-1] if span else -1 for span in self._hours], dtype=np.intp)
        month = np.searchsorted(starts, hours, side="right") - 1
        failed = _slopes_failing(month[month >= 0], self._slope[month >= 0], starts.size)
        for half_life in HALF_LIVES:
            self._context.progress(0.5 * len(self.tried) / len(HALF_LIVES))
            peaks = np.maximum(
                _peaks(effective_rainfall(self.gauge.mm, half_life), starts), _DRY_MM
            )
            with suppress(InvalidInput):
                likelihood = fragility.fit(peaks, failed, count).log_likelihood
                self.tried.append({"hours": half_life, "log_likelihood": likelihood})
        if not self.tried:
            raise InvalidInput([Fault("half_life_unknown", ("half_life_hours",))])
        return max(self.tried, key=lambda row: row["log_likelihood"])["hours"]

    def failing(self, members: Flags) -> Floats:
        """How many of the flagged slopes failed in each event, shape (events,)."""
        counted = self.is_counted & members[self._slope]
        return _slopes_failing(self._event[counted], self._slope[counted], self.peaks.size)

    def yearly_law(self) -> tuple[iwai.ShiftedLognormal | None, list[JsonDict]]:
        """Iwai's fit, or None if the user gave a law, and a row with each year's maximum in mm."""
        tolerated, must_fit = self._inputs.most_missing, self._inputs.rainfall_law is None
        years = [
            {"year": year, "mm": mm, "missing": missing, "is_used": missing <= tolerated and mm > 0}
            for year, mm, missing in self.gauge.yearly(self._rainfall)
            if missing < 0.999
        ]
        maxima = np.array([year["mm"] for year in years if year["is_used"]])
        if not must_fit:
            return None, years
        if maxima.size < iwai.MIN_YEARS or np.ptp(maxima) < 1e-6 * maxima.max():
            params = {"count": maxima.size, "least": iwai.MIN_YEARS}
            raise InvalidInput([Fault("too_few_years", ("rain",), params)])
        if unused := [str(year["year"]) for year in years if not year["is_used"]]:
            self._context.warn("years_left_out", "rain", years=", ".join(unused))
        if (shift := iwai.iwai_shift(maxima)) is None:
            self._context.warn("iwai_has_no_bound", "rain")
        return iwai.fit(maxima, shift or 0.0), years

    def details(self) -> JsonDict:
        """The record's span, events and gaps for the result. Also warns of gaps and odd totals."""
        gauge, (starts, stops) = self.gauge, spells(self.gauge.is_missing)
        longest = np.argsort(starts - stops, kind="stable")[:_GAPS_LISTED].tolist()
        gaps = [
            {
                "from": gauge.time(starts[n]),
                "to": gauge.time(stops[n] - 1),
                "hours": stops[n] - starts[n],
            }
            for n in longest
        ]
        if gaps:
            hours, ends = int(gauge.is_missing.sum()), (gaps[0]["from"], gaps[0]["to"])
            self._context.warn("rain_has_gaps", "rain", hours=hours, first=ends[0], last=ends[1])
        if gauge.years_measured >= 1:
            yearly = gauge.mm.sum() / gauge.years_measured
            if not _USUAL_MM_A_YEAR[0] <= yearly <= _USUAL_MM_A_YEAR[1]:
                self._context.warn("rain_unusual", "rain", mm=round(yearly))
        return {
            "from": gauge.time(0),
            "to": gauge.time(gauge.mm.size - 1),
            "years": gauge.years_measured,
            "events": self.peaks.size,
            "failures_counted": self.is_counted.sum(),
            "half_life_hours": self.half_life,
            "half_lives_tried": self.tried,
            "gaps": gaps,
        }


def _peaks(rainfall: Floats, starts: Indices) -> Floats:
    return np.maximum.reduceat(rainfall, starts) if starts.size else np.zeros(0)


def _slopes_failing(events: Indices, slopes: Indices, count: int) -> Floats:
    """The number of different slopes that failed in each of `count` events."""
    distinct = np.unique(np.array([events, slopes]), axis=1)[0]
    return np.bincount(distinct, minlength=count).astype(float)
