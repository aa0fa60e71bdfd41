"""The frequency and the loss ratios that an inventory gives."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np
import scipy

from simulations.arrays import Floats
from simulations.portfolios import pareto
from simulations.portfolios.data.layers import BuildingArrays
from simulations.portfolios.sinkholes.inputs import Sinkhole, SinkholeInputs
from simulations.study_kind import RunContext
from simulations.validation.faults import (
    Fault,
    InvalidInput,
    escape_and_truncate,
    format_first_names,
)
from simulations.validation.paths import JsonDict

_OUTER_QUANTILE = 0.005
_MIN_EVENTS = 3


def estimate_frequency(
    inputs: SinkholeInputs, stock: BuildingArrays, context: RunContext
) -> tuple[float, list[JsonDict]]:
    """The damaged buildings a year before the completeness factor, and a row for each archive.

    A municipality's rate is its events over the years that its buildings at risk stood during its
    archive. The highest rate is applied to all of `stock` (Nicolet 2017, eqs. 7.1 to 7.4).
    """
    if inputs.frequency.source == "typed":
        return inputs.frequency.per_year or 0.0, []
    names = [row.municipality for row in inputs.archives]
    is_one_place = len(names) == 1 and not any(stock.zone.used())
    archive = np.zeros(stock.count, np.intp) if is_one_place else stock.zone.among(names)
    first, last = np.array([(row.first_year, row.last_year) for row in inputs.archives]).T
    known = archive >= 0
    since = np.fmax(np.floor(stock.built[known]), first[archive[known]])
    stood = np.maximum(last[archive[known]] - since + 1, 0)
    building_years = np.bincount(archive[known], stood, len(names))
    at_end, now = (
        np.bincount(archive[known], weights, len(names)) for weights in (stood > 0, None)
    )
    seen = Counter((event.municipality or "").casefold() for event in inputs.events)
    events = np.array([seen[name.casefold()] for name in names])
    if empty := [
        escape_and_truncate(names[at])
        for at in np.flatnonzero((events > 0) & (building_years == 0))
    ]:
        raise InvalidInput(
            [Fault("no_buildings_at_risk_in", ("archives",), {"names": format_first_names(empty)})]
        )
    if undated := int(np.isnan(stock.built[known]).sum()):
        context.warn("buildings_undated", "buildings", count=undated)
    rates = events / np.maximum(building_years, 1)
    highest = int(rates.argmax())
    if events[highest] < _MIN_EVENTS:
        context.warn(
            "rate_rests_on_few", "archives", name=names[highest], count=int(events[highest])
        )
    rows = [
        {
            "municipality": name,
            "events": events[at],
            "years": last[at] - first[at] + 1,
            "buildings": now[at],
            "observed": rates[at] * at_end[at],
            "per_building": rates[at],
            "deduced": rates[highest] * now[at],
        }
        for at, name in enumerate(names)
    ]
    return float(rates[highest] * stock.count), rows


class Ratios(NamedTuple):
    """The distribution of a loss ratio: a total loss, or else generalized Pareto.

    `sample_size` is the number of partial losses that the shape and scale were fitted to.
    """

    total_loss_share: float
    shape: float
    scale: float
    sample_size: int

    def at(self, uniform: Floats) -> tuple[Floats, Floats]:
        """The normal shape and the lognormal scale, both at the same quantile.

        The uniform numbers are mapped to quantiles from 0.5 to 99.5 % (Nicolet 2017, chapter 7).
        """
        z = scipy.special.ndtri(_OUTER_QUANTILE + (1 - 2 * _OUTER_QUANTILE) * uniform)
        shape_error, log_scale_error = self.errors
        return self.shape + z * shape_error, self.scale * np.exp(z * log_scale_error)

    @property
    def errors(self) -> tuple[float, float]:
        """The large-sample standard errors of the shape and of the logarithm of the scale."""
        grown = 1 + self.shape
        return grown / math.sqrt(self.sample_size), math.sqrt(2 * grown / self.sample_size)


def estimate_ratios(inputs: SinkholeInputs, context: RunContext) -> tuple[Ratios, JsonDict | None]:
    """The given or fitted loss ratios and, after a fit, its comparison with the data.

    Each loss is first indexed to the year in which its building was valued.
    """
    given = inputs.ratios
    if given.source == "typed":
        return Ratios(*(getattr(given, name) for name in Ratios._fields)), None
    index = {row.year: row.index for row in inputs.prices}

    def inflation(event: Sinkhole) -> float:
        if event.year and event.valued_in and event.valued_in != event.year:
            return index[event.valued_in] / index[event.year]
        return 1.0

    observed = np.array(
        [row.loss * inflation(row) / row.value for row in inputs.events if row.loss and row.value]
    )
    partial = observed[observed < 1]
    if np.unique(partial).size < pareto.MIN_LOSSES:
        counts = {"count": np.unique(partial).size, "least": pareto.MIN_LOSSES}
        raise InvalidInput([Fault("too_few_losses", ("events",), counts)])
    shape, scale, _slope = pareto.fit(partial)
    if pareto.is_at_bound(shape):
        context.warn("shape_at_bound", "events", shape=round(shape, 2))
    ratios = Ratios(1 - partial.size / observed.size, shape, scale, partial.size)
    return ratios, pareto.compare_fit(partial, shape, scale)
