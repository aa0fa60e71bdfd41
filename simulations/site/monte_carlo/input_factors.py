"""Which of a project's uncertain inputs covers which value, and the factors drawn for them."""

from dataclasses import dataclass

import numpy as np

from simulations.arrays import Flags, Floats, Indices
from simulations.sampling.streams import Keys, stream_keys
from simulations.site.monte_carlo.groups import Group, Sources
from simulations.site.risk.costs import running_cost
from simulations.site.risk.model import SiteModel
from simulations.site.schema.project import Hazard
from simulations.site.schema.uncertainty import SCOPES, Input, UncertainInput

AS_ENTERED = 0
"""The row of factors that are all 1."""

_NUMBERS_IN_CACHE = 2**15
_ALONG_ROUTES = ("traffic", "speed", "occupants", "spatial_probability")


@dataclass(frozen=True)
class _Resolved:
    """An uncertain input with the rows of factors that it was given."""

    entry: UncertainInput
    rows: range
    keys: Keys | None
    """The stream key of each row, if it is drawn for each object or measure."""
    row_of: Indices
    """Per object or measure: its row, or AS_ENTERED."""

    @property
    def group(self) -> Group:
        return Group(name=self.entry.group) if self.entry.group else Group(self.entry.input)


class InputFactors:
    """Draws the factors of a project's uncertain inputs, as one array with `count` rows.

    `greatest` has each row's largest possible factor. `idle` has the indices of the inputs that
    vary nothing, which get no rows.
    """

    def __init__(self, model: SiteModel) -> None:
        self._model, project = model, model.project
        self._measures = [(v, n, m) for v in project.variants for n, m in enumerate(v.measures)]
        self._resolved: list[_Resolved] = []
        self.count, self.idle = 1, list[int]()
        entries = project.uncertainty.inputs or []
        self._names = {
            key: np.array([getattr(item, name) for item in project.objects], dtype=object)
            for key, name in (("type", "type"), ("object", "id"))
            if any(getattr(entry, key) for entry in entries)
        }
        # What is left for an entry is what no narrower one has taken.
        free: dict[tuple[Input, int], Flags] = {}
        for index in sorted(range(len(entries)), key=lambda i: entries[i].narrowness, reverse=True):
            entry = entries[index]
            covered, taken = self._covered(entry), []
            for number in self._hazard_indices(entry):
                if (entry.input, number) not in free:
                    free[entry.input, number] = self._has_effect(entry.input, number)
                taken.append(covered & free[entry.input, number])
                free[entry.input, number] &= ~covered
            if (units := np.flatnonzero(np.any(taken, axis=0))).size:
                self._add(entry, units, covered.size)
            else:
                self.idle.append(index)

        self.groups = list(dict.fromkeys(resolved.group for resolved in self._resolved))
        self.greatest = np.ones(self.count)
        for resolved in self._resolved:
            top = resolved.entry.quantiles(np.array([1 - 2.0**-53]))[0]
            self.greatest[resolved.rows.start : resolved.rows.stop] = top

    def rows(self, name: Input, hazard: Hazard | None = None) -> Indices | None:
        """The row of this input's factor for each object or measure, or one row for a setting.

        None if the input is nowhere uncertain.
        """
        rows = None
        for item in self._resolved:
            if item.entry.input == name and item.entry.hazard in (None, hazard and hazard.id):
                rows = item.row_of if rows is None else np.where(rows, rows, item.row_of)
        return rows

    def draw(self, sources: Sources, draws: range) -> Floats:
        """The factors on the entered values, shape (rows, draws)."""
        factors = np.empty((self.count, len(draws)))
        factors[AS_ENTERED] = 1
        step = max(1, _NUMBERS_IN_CACHE // len(draws))
        for resolved in self._resolved:
            entry, block = resolved.entry, factors[resolved.rows.start : resolved.rows.stop]
            name = ("group", entry.group) if entry.group else ("input", *entry.key)
            quantiles, source = entry.quantiles, sources.get(resolved.group)
            if source is None:
                block[:] = 1
            elif resolved.keys is None:
                block[:] = quantiles(source.shared(name, draws))
            else:
                for start in range(0, len(block), step):
                    keys = resolved.keys[start : start + step]
                    block[start : start + step] = quantiles(source.each(name, keys, draws))
        return factors

    def _add(self, entry: UncertainInput, units: Indices, size: int) -> None:
        row_of, keys = np.full(size, AS_ENTERED), None
        row_of[units] = self.count
        if entry.drawn == "each":
            if "type" in SCOPES[entry.input]:
                # Rows of one type are used together, and so lie together.
                types = [self._model.project.objects[index].type for index in units.tolist()]
                units = units[np.argsort(np.array(types, dtype=object), kind="stable")]
            numbers: dict[str, int] = {}
            ids = (self._unit_id(entry.input, index) for index in units.tolist())
            row_of[units] += [numbers.setdefault(key, len(numbers)) for key in ids]
            keys = stream_keys(numbers)
        rows = range(self.count, self.count + (1 if keys is None else keys.size))
        self._resolved.append(_Resolved(entry, rows, keys, row_of))
        self.count = rows.stop

    def _unit_id(self, name: Input, index: int) -> str:
        if "variant" in SCOPES[name]:
            variant, number, _measure = self._measures[index]
            return f"measure {number} of {variant.id}"
        item = self._model.project.objects[index]
        # Sections share a draw, or cutting a road would make its traffic more certain.
        is_on_route = item.route is not None and name in _ALONG_ROUTES
        return f"route {item.route}" if is_on_route else f"object {item.id}"

    def _hazard_indices(self, entry: UncertainInput) -> list[int]:
        if "hazard" not in SCOPES[entry.input]:
            return [-1]
        hazards = enumerate(self._model.project.hazards)
        return [number for number, hazard in hazards if entry.hazard in (None, hazard.id)]

    def _covered(self, entry: UncertainInput) -> Flags:
        if "variant" in SCOPES[entry.input]:
            return np.array([entry.variant in (None, v.id) for v, *_ in self._measures], dtype=bool)
        for key, names in self._names.items():
            if selected := getattr(entry, key):
                return names == selected
        return np.ones(self._model.routes.size if SCOPES[entry.input] else 1, dtype=bool)

    def _has_effect(self, name: Input, hazard: int) -> Flags:
        if not SCOPES[name]:
            return np.array([getattr(self._model.project.settings, name) > 0])
        if "variant" in SCOPES[name]:
            amounts = [
                running_cost(measure) if name == "running_cost" else measure.investment
                for *_, measure in self._measures
            ]
            return np.array(amounts) > 0
        has_effect = np.zeros(self._model.routes.size, dtype=bool)
        for situation in self._model.situations:
            for impact in situation.impacts if hazard < 0 else [situation.impacts[hazard]]:
                assets, has_traffic = impact.assets, impact.assets.traffic_row >= 0
                is_there = {
                    "value": assets.value > 0,
                    "occupants": assets.has_people,
                    "presence": assets.presence > 0,
                    "spatial_probability": np.ones_like(has_effect),
                }.get(name, has_traffic)
                has_effect[impact.objects] |= is_there[impact.objects]
        return has_effect
