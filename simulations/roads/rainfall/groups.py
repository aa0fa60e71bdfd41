"""Steps 3 to 5 for each group of slopes: fitted where nothing is typed."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from simulations.arrays import Flags, Floats
from simulations.roads.rainfall import classes, fragility
from simulations.roads.rainfall.history import History
from simulations.roads.rainfall.inputs import RainfallInputs
from simulations.study_kind import RunContext
from simulations.validation.faults import Fault, InvalidInput, escape_and_truncate
from simulations.validation.paths import JsonDict

_MIN_VOLUMES, _FEW_FAILURES = 3, 10
_BINS = 8


class Groups:
    """The class, fragility curve and failed volume of every slope, fitted group by group.

    `failures`, `likelihoods` (the class), `scores` and `volumes` (m³) have one element per slope.
    `curves` pairs each class's members with its curve, or with None if it has no risk. Raises
    `InvalidInput` with the faults of all the fits that fail.
    """

    def __init__(
        self, inputs: RainfallInputs, history: History | None, context: RunContext
    ) -> None:
        self._inputs, self._history, self._context = inputs, history, context
        self._slopes = inputs.slopes
        counted = Counter(row.slope for row in inputs.failures)
        self.failures = np.array([counted[slope.id] for slope in inputs.slopes], dtype=np.intp)
        self.likelihoods = [slope.likelihood or "" for slope in inputs.slopes]
        self.scores: list[float | None] = [None] * len(inputs.slopes)
        self.volumes = np.array([slope.volume_m3 or 0.0 for slope in inputs.slopes])
        self.curves: list[tuple[Flags, fragility.Fragility | None]] = []
        self.details: dict[str, list[JsonDict]] = {
            "discriminants": [],
            "classes": [],
            "volumes": [],
        }
        self._faults: list[Fault] = []
        for group in dict.fromkeys(slope.group for slope in inputs.slopes):
            members = np.array([slope.group == group for slope in inputs.slopes])
            self._attempt(self._find_volumes, "volume_curves", group, members)
            if self._attempt(self._classify, "slopes", group, members):
                labels = np.array(self.likelihoods)
                for name in sorted(set(labels[members].tolist())):
                    self._attempt(self._fit, "fragility", group, members & (labels == name), name)
        if self._faults:
            raise InvalidInput(self._faults)
        used = {(row["group"], row["likelihood"]) for row in self.details["classes"]}
        for curve in inputs.fragility:
            if (curve.group, curve.likelihood) not in used:
                self._warn("curve_unused", "fragility", _label(curve.group, curve.likelihood))

    def _attempt(
        self, step: Callable[..., None], place: str, group: str | None, *more: Any
    ) -> bool:
        """Runs one step for a group, keeps its faults, and returns whether it succeeded."""
        try:
            step(group, *more)
        except InvalidInput as error:
            item = escape_and_truncate(_label(group, *more[1:])) or None
            self._faults += [replace(fault.within(place), item=item) for fault in error.faults]
            return False
        return True

    def _warn(self, code: str, place: str, label: str, **params: Any) -> None:
        self._context.warnings.append(
            Fault(code, (place,), params, escape_and_truncate(label) or None)
        )

    def _classify(self, group: str | None, members: Flags) -> None:
        unclassed = [at for at in np.flatnonzero(members).tolist() if not self.likelihoods[at]]
        if not unclassed:
            return
        failures = self.failures[unclassed]
        analysis = classes.discriminant([self._slopes[at].items for at in unclassed], failures)
        moderate, large = classes.class_limits(analysis.scores, failures)
        for at, score in zip(unclassed, analysis.scores.tolist(), strict=True):
            above = classes.LARGE if score >= large else classes.MODERATE
            self.likelihoods[at] = classes.SMALL if score < moderate else above
            self.scores[at] = score
        if analysis.scores[failures == 0].max() < moderate:
            self._warn("items_separate_perfectly", "slopes", _label(group))
        self.details["discriminants"].append(
            {
                "group": group,
                "items": analysis.items,
                "correlation_ratio": analysis.correlation_ratio,
            }
            | {"moderate_from": moderate, "large_from": large}
        )

    def _fit(self, group: str | None, members: Flags, name: str) -> None:
        history, count, label = self._history, int(members.sum()), _label(group, name)
        entered = (c for c in self._inputs.fragility if (c.group, c.likelihood) == (group, name))
        failed = history.failing(members) if history else np.zeros(0)
        curve = None
        if given := next(entered, None):
            curve = fragility.Fragility(given.median_mm, given.log_deviation)
        elif name == classes.SMALL and all(
            self.scores[at] is not None for at in np.flatnonzero(members)
        ):
            self._warn("small_class_has_no_risk", "fragility", label, count=count)
        elif history is None:
            raise InvalidInput([Fault("no_rain_to_fit")])
        else:
            curve = fragility.fit(history.peaks, failed, count)
            if failed.sum() < _FEW_FAILURES:
                self._warn("few_failures", "fragility", label, count=int(failed.sum()))
        self.curves.append((members, curve))
        self.details["classes"].append(
            {
                "group": group,
                "likelihood": name,
                "slopes": count,
                "failures": int(self.failures[members].sum()),
                "median_mm": curve and curve.median_mm,
                "log_deviation": curve and curve.log_deviation,
                "is_typed": given is not None,
                "observed": _observed(history.peaks, failed / count) if history else [],
            }
        )

    def _find_volumes(self, group: str | None, members: Flags) -> None:
        missing = np.flatnonzero(members & (self.volumes == 0))
        if not missing.size:
            return
        height_by_id = {slope.id: slope.height_m for slope in self._slopes if slope.group == group}
        points = [
            (height, row.volume_m3)
            for row in self._inputs.failures
            if row.volume_m3 and (height := height_by_id.get(row.slope))
        ]
        heights = np.array([self._slopes[at].height_m for at in missing], dtype=float)
        if given := next((c for c in self._inputs.volume_curves if c.group == group), None):
            factor, growth = given.factor_m3, given.growth_per_m
        else:
            factor, growth = volume_regression(points)
            if higher := int((heights > max(points)[0]).sum()):
                self._warn("heights_extrapolated", "slopes", _label(group), count=higher)
        self.volumes[missing] = factor * np.exp(growth * heights)
        self.details["volumes"].append(
            {"group": group, "factor_m3": factor, "growth_per_m": growth, "is_typed": bool(given)}
            | {"heights_m": [heights.min(), heights.max()], "observed": points[:500]}
        )


def volume_regression(points: list[tuple[float, float]]) -> tuple[float, float]:
    """The factor in m³ and the growth per m of volume = factor · exp(growth · height).

    This is step 5. `points` are pairs of a height in m and a failed volume in m³. The regression is
    on ln(volume), and Duan's smearing turns its median into the mean that a loss needs.

    >>> [round(x, 6) for x in volume_regression([(0, 3), (1, 3 * np.e), (2, 3 * np.e**2)])]
    [3.0, 1.0]
    """
    if len(points) < _MIN_VOLUMES or max(points)[0] < min(points)[0] + 0.01:
        params = {"count": len(points), "least": _MIN_VOLUMES}
        raise InvalidInput([Fault("too_few_volumes", (), params)])
    heights, volumes = np.array(points).T
    growth = float(np.polyfit(heights, np.log(volumes), 1)[0])
    return float((volumes / np.exp(growth * heights)).mean()), growth


def _label(*parts: str | None) -> str:
    return ", ".join(filter(None, parts))


def _observed(peaks: Floats, rates: Floats) -> list[list[float]]:
    """Pairs of the mean rainfall and the share of slopes that failed, in bins of rainfall."""
    if not peaks.size:
        return []
    bins = np.digitize(peaks, np.linspace(peaks.min(), peaks.max(), _BINS + 1)[1:-1])
    return [[peaks[bins == n].mean(), rates[bins == n].mean()] for n in np.unique(bins)]
