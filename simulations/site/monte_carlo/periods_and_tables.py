"""Return periods, vulnerability and lethality, drawn as in Nicolet (2017), section 5.3.4."""

import math
from collections import defaultdict

import numpy as np

from simulations.arrays import Floats, Indices
from simulations.sampling.distributions import correlated_uniforms, triangular
from simulations.sampling.sources import RandomSource
from simulations.site.monte_carlo.groups import Group, Sources
from simulations.site.risk import vulnerability
from simulations.site.risk.consequences import HazardImpact
from simulations.site.risk.model import SiteModel
from simulations.site.schema.choices import CLASSES, TABLE_NAMES
from simulations.site.schema.uncertainty import Uncertainty

_MAX_SWAPPED = 8


def draw_frequencies(
    impact: HazardImpact, uncertainty: Uncertainty, source: RandomSource | None, draws: range
) -> Floats:
    """The scenarios' exceedance frequencies in events a year, shape (scenarios, draws).

    The logarithm of a return period T is triangular on ln T ± ln(spread). Each draw is sorted to
    fall along the first axis, so that no band between two scenarios has a negative frequency. With
    no `source`, the frequencies stay as entered.
    """
    if source is None:
        return np.repeat(impact.frequency[:, np.newaxis], len(draws), axis=1)
    uniform = correlated_uniforms(
        source,
        ("return_period", impact.hazard.id),
        range(impact.frequency.size),
        uncertainty.return_period_correlation,
        draws,
    )
    half_width = math.log(uncertainty.return_period_spread)
    stretch = np.exp(triangular(uniform, -half_width, 0.0, half_width))
    return _sort_descending(impact.frequency[:, np.newaxis] / stretch)


def _sort_descending(rows: Floats) -> Floats:
    """Each column in falling order. For few rows, swapping them is far faster than `np.sort`."""
    if len(rows) > _MAX_SWAPPED:
        return np.sort(rows, axis=0)[::-1]
    for last in range(1, len(rows)):
        for j in range(last, 0, -1):
            if not (rows[j] > rows[j - 1]).any():
                break
            rows[j - 1], rows[j] = (
                np.maximum(rows[j - 1], rows[j]),
                np.minimum(rows[j - 1], rows[j]),
            )
    return rows


class TableDraws:
    """Draws the vulnerabilities and lethalities that the site uses, whose indices are `entries`."""

    def __init__(self, model: SiteModel) -> None:
        self._uncertainty, tables = model.project.uncertainty, model.tables
        used = np.zeros(tables.values.size, dtype=bool)
        for situation in model.situations:
            for outcome in (o for impact in situation.impacts for o in impact.outcomes):
                for lookup in outcome.lookups.values():
                    used[lookup.entry] = True
        self.entries = np.flatnonzero(used)
        self._corners = [
            c[self.entries, np.newaxis] for c in (tables.lower, tables.values, tables.upper)
        ]

        # A protection's table is in the same group as the type's, and so gets the same draws.
        rows: dict[vulnerability.TableGroup, list[int]] = defaultdict(list)
        for row, entry in enumerate(self.entries if self._uncertainty.vary_vulnerability else ()):
            group = tables.tables[tables.table_of_entry[entry]].group
            if group and tables.lower[entry] < tables.upper[entry]:
                rows[group].append(row)
        self._together = {
            group: (members, *np.unique(tables.member[self.entries[members]], return_inverse=True))
            for group, members in rows.items()
        }
        self.groups = [Group(name) for name in TABLE_NAMES if any(g[-1] == name for g in rows)]

    def rows_of(self, entries: Indices) -> Indices:
        """The row that each of these table entries has in the result of `draw`."""
        return np.searchsorted(self.entries, entries)

    def draw(self, sources: Sources, draws: range) -> Floats:
        """The table values, shape (entries, draws), each triangular between its bounds."""
        values = np.repeat(self._corners[1], len(draws), axis=1)
        for group, (rows, classes, member) in self._together.items():
            if source := sources.get(Group(group[-1])):
                uniform = correlated_uniforms(
                    source,
                    ("table", *group),
                    [CLASSES[index] for index in classes],
                    self._uncertainty.vulnerability_correlation,
                    draws,
                )
                values[rows] = triangular(uniform[member], *(c[rows] for c in self._corners))
        return values
