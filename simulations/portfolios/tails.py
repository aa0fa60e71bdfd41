"""From simulated losses to those at return periods, with their sampling errors."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from simulations.arrays import Floats
from simulations.portfolios.inputs import PortfolioInputs
from simulations.sampling.summaries import standard_error
from simulations.study_kind import RunContext
from simulations.validation.paths import JsonDict

_BATCHES, _MIN_IN_THE_TAIL, _POINTS = 10, 10, 50
_TOLERABLE_ERROR, _RAREST_CHARTED = 0.05, 1e-3


class Curve(NamedTuple):
    """A loss exceedance curve: losses from the highest down, each with its own yearly frequency."""

    losses: Floats
    frequencies: Floats

    @classmethod
    def from_draws(cls, losses: Floats, frequencies: Floats) -> "Curve":
        """The curve of equally likely draws of some scenarios.

        `losses` is (draws, scenarios), in money, and `frequencies` is (scenarios,), a year.
        """
        each = np.broadcast_to(frequencies / losses.shape[0], losses.shape).ravel()
        if frequencies.size == 1:
            return cls(np.sort(losses, axis=None)[::-1], each)
        order = np.argsort(losses, axis=None)[::-1]
        return cls(losses.ravel()[order], each[order])

    def at(self, levels: Floats) -> tuple[Floats, Floats]:
        """The loss that is reached `levels` times a year, and the mean loss from there up.

        >>> curve = Curve(np.array([90.0, 30.0]), np.array([0.01, 0.03]))
        >>> [part.round(9).tolist() for part in curve.at(np.array([0.02, 0.1]))]
        [[30.0, 0.0], [60.0, 18.0]]
        """
        reached = np.cumsum(self.frequencies)
        last = np.searchsorted(reached, levels * (1 - 1e-9))
        head = slice(last.max(initial=0) + 1)
        losses = np.append(self.losses[head], 0)
        before = np.append(0, reached[head])[last]
        above = np.append(0, np.cumsum(self.losses[head] * self.frequencies[head]))[last]
        return losses[last], (above + (levels - before) * losses[last]) / levels


def step_frequencies(reached: Floats) -> Floats:
    """Each scenario's own yearly frequency, from the frequencies with which they are exceeded.

    It is the scenario's exceedance frequency less the next rarer one's (Nicolet 2017, eq. 9.4).

    >>> step_frequencies(np.array([0.01, 0.1])).round(9).tolist()
    [0.01, 0.09]
    """
    order, steps = np.argsort(reached), np.empty(reached.size)
    steps[order] = np.diff(reached[order], prepend=0)
    return steps


def tail_losses(
    losses: Floats,
    frequencies: Floats,
    periods: Sequence[float],
    make_curve: Callable[[Floats, Floats], Curve] = Curve.from_draws,
    widening: float = 1.0,
) -> JsonDict:
    """The loss and the tail mean at each return period in years, and the exceedance curve.

    `losses` and `frequencies` are as for `Curve.from_draws`. Standard errors come from the scatter
    between ten batches of the draws, times `widening`. A figure is None where the draws are too
    few.
    """
    levels, draws = 1 / np.array(periods, dtype=float), losses.shape[0]
    finest = float(frequencies.min()) / draws
    highest = min(float(frequencies.sum()), 1.0)
    charted = np.geomspace(
        highest,
        min(max(_MIN_IN_THE_TAIL * finest, levels.min(initial=_RAREST_CHARTED)), highest / 2),
        _POINTS,
    )
    reached, means = make_curve(losses, frequencies).at(np.append(levels, charted))
    batches = np.array_split(losses, _BATCHES) if draws >= _BATCHES else []
    by_batch = np.array([make_curve(batch, frequencies).at(levels) for batch in batches])
    rows = []
    for at, (years, level) in enumerate(zip(periods, levels, strict=True)):
        row = {"return_period": years, "loss": reached[at], "tail_mean": means[at]}
        for which, key in enumerate(("loss", "tail_mean")):
            is_known = batches and level >= _BATCHES * finest * (1 - 1e-9)
            error = standard_error(by_batch[:, which, at]) if is_known else None
            row[f"{key}_error"] = error and error * widening
            if level < finest * (1 - 1e-9):
                row[key] = None
        rows.append(row)
    return {"tail": rows, "exceedance": {"frequency": charted, "loss": reached[levels.size :]}}


def summarise_losses(
    losses: Floats,
    frequencies: Floats,
    inputs: PortfolioInputs,
    context: RunContext,
    widening: float = 1.0,
) -> list[JsonDict]:
    """Each situation's simulated mean loss a year, its standard errors, and its `tail_losses`.

    `losses` is (situations, draws, scenarios), in money, and `frequencies` is (scenarios,), a year.
    Warns if the baseline's tail has a large sampling error.
    """
    periods, yearly = sorted_periods(inputs), losses @ frequencies

    def error(draws: Floats) -> float | None:
        return (plain := standard_error(draws)) and plain * widening

    figures: list[JsonDict] = [
        {
            "simulated_mean": float(means.mean()),
            "standard_error": error(means),
            "saving_standard_error": error(yearly[0] - means),
        }
        | tail_losses(drawn, frequencies, periods, widening=widening)
        for drawn, means in zip(losses, yearly, strict=True)
    ]
    if rough := [row for row in figures[0]["tail"] if _is_rough(row)]:
        context.warn("tail_is_rough", years=", ".join(f"{row['return_period']:g}" for row in rough))
    return figures


def _is_rough(row: JsonDict) -> bool:
    return row["loss_error"] is None or row["loss_error"] > _TOLERABLE_ERROR * row["loss"]


def sorted_periods(inputs: PortfolioInputs) -> list[float]:
    """The chosen return periods in years, in rising order."""
    return sorted(row.years for row in inputs.return_periods)


def summarise_draws(draws: Floats) -> JsonDict:
    """The mean, percentiles and exceedance curve of the draws of one event's count or loss."""
    shares = np.concatenate([[0.05, 0.5, 0.95, 0.99], np.linspace(0.005, 0.995, 100)])
    levels = np.quantile(draws, shares)
    return {
        "simulated_mean": float(draws.mean()),
        "standard_error": standard_error(draws),
        **dict(zip(("p05", "p50", "p95", "p99"), levels, strict=False)),
        "curve": {"probability": 1 - shares[4:], "value": levels[4:]},
    }
