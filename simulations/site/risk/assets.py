"""The objects' values, people and traffic as arrays, for one situation and one process."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from simulations.arrays import Flags, Floats, Indices
from simulations.site.risk.traffic import Flow
from simulations.site.risk.vulnerability import NO_TABLE, VulnerabilityTable
from simulations.site.schema.choices import IMPACT_METHODS, TABLE_NAMES
from simulations.site.schema.project import Hazard, Project, Protection, SiteObject, Traffic

NO_TABLE_INDEX = 0


@dataclass(frozen=True)
class Assets:
    """What is exposed to one process in one situation.

    Every array but `traffic` has one element, or one row, per object.
    """

    value: Floats
    """Money: the whole of a point, or per m of a line or m² of an area."""
    occupants: Floats
    presence: Floats
    """The share of the time for which the occupants are there."""
    size: Floats
    """1 for a point, m² for an area; infinite where unknown, which leaves nobody exposed."""
    has_people: Flags
    traffic_row: Indices
    """Row in `traffic`, or -1."""
    traffic: Floats
    """(flows, 7): one row per object with traffic, with the columns of `Flow`."""
    tables: Indices
    """(objects, 2): index of the vulnerability and of the lethality in `AssetBuilder.tables`."""

    def flow(self, objects: Indices) -> Flow:
        """The traffic of the objects with these indices, all of which must have some."""
        *columns, method = self.traffic[self.traffic_row[objects]].T
        return Flow._make([*columns, method.astype(np.intp)])


def asset_cache_key(hazard: Hazard) -> Hashable:
    """A key that is equal for hazards that can share one `Assets`."""
    return hazard.process, hazard.limits


class AssetBuilder:
    """Builds the `Assets` of each situation, and collects the tables that they refer to."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._type_index = {entry.id: index for index, entry in enumerate(project.object_types)}
        self._types = np.array([self._type_index[o.type] for o in project.objects], dtype=np.intp)
        self._table_index = {NO_TABLE: NO_TABLE_INDEX}
        self._baselines: dict[Hashable, Assets] = {}
        self.object_index = {item.id: index for index, item in enumerate(project.objects)}
        self.base_assets = self._as_arrays(
            project.objects, np.zeros((len(self._types), 2), np.intp)
        )
        """The baseline's objects before any process is chosen."""

    @property
    def tables(self) -> list[VulnerabilityTable]:
        """The distinct tables of all assets built so far. Read it after the last `build`."""
        return list(self._table_index)

    def build(self, hazard: Hazard, protections: Sequence[Protection]) -> Assets:
        """The assets exposed to the hazard, with the protections for its process applied.

        If none applies, the result is the baseline's own instance, which callers test with `is`.
        """
        baseline = self._baseline(hazard)
        relevant = [entry for entry in protections if entry.process == hazard.process]
        if not relevant:
            return baseline
        indices = [self.object_index[entry.object] for entry in relevant]
        items = [
            p.applied_to(self._project.objects[i]) for p, i in zip(relevant, indices, strict=True)
        ]
        tables = [
            self._table_indices(o.type, hazard, p) for o, p in zip(items, relevant, strict=True)
        ]
        changed = self._as_arrays(items, np.array(tables), first_traffic_row=len(baseline.traffic))

        columns: dict[str, Any] = {"traffic": np.vstack([baseline.traffic, changed.traffic])}
        for name in vars(baseline).keys() - columns.keys():
            columns[name] = getattr(baseline, name).copy()
            columns[name][indices] = getattr(changed, name)
        return Assets(**columns)

    def _baseline(self, hazard: Hazard) -> Assets:
        key = asset_cache_key(hazard)
        if key not in self._baselines:
            by_type = [
                self._table_indices(entry.id, hazard) for entry in self._project.object_types
            ]
            tables = np.array(by_type, dtype=np.intp).reshape(-1, 2)[self._types]
            self._baselines[key] = replace(self.base_assets, tables=tables)
        return self._baselines[key]

    def _table_indices(
        self, type_id: str, hazard: Hazard, protection: Protection | None = None
    ) -> list[int]:
        """The indices of a type's vulnerability and lethality, which are added if they are new."""
        object_type = self._project.object_types[self._type_index[type_id]]
        indices = []
        for name in TABLE_NAMES:
            given, table = object_type.table_under(protection, name, hazard.process), NO_TABLE
            group = (type_id, hazard.process, name)
            if given and given.curve is None:
                table = VulnerabilityTable(group, given.class_values)
            elif given and given.curve and hazard.limits:
                table = VulnerabilityTable(
                    group, curve=tuple(map(tuple, given.curve)), limits=hazard.limits
                )
            indices.append(self._table_index.setdefault(table, len(self._table_index)))
        return indices

    def _as_arrays(
        self, items: Sequence[SiteObject], tables: Indices, first_traffic_row: int = 0
    ) -> Assets:
        has_traffic = np.array([item.traffic is not None for item in items], dtype=bool)
        flows = [_flow_row(item.traffic) for item in items if item.traffic]
        return Assets(
            value=np.array([item.value or item.unit_value or 0.0 for item in items]),
            occupants=np.array([item.occupants for item in items], dtype=float),
            presence=np.array([item.presence or 0.0 for item in items]),
            size=np.array([1.0 if o.unit_value is None else o.size_m2 or math.inf for o in items]),
            has_people=np.array([item.has_people for item in items], dtype=bool),
            traffic_row=np.where(has_traffic, first_traffic_row + has_traffic.cumsum() - 1, -1),
            traffic=np.array(flows).reshape(-1, len(Flow._fields)),
            tables=tables,
        )


def _flow_row(traffic: Traffic) -> list[float]:
    numbers = [getattr(traffic, name) or 0.0 for name in Flow._fields[:-1]]
    return [*numbers, IMPACT_METHODS.index(traffic.impact_method)]
