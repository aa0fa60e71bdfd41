"""Rules between the entries of a project: unique ids, references and size.

The project may come from a failed parse, in which any field can be None.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import accumulate, islice

import numpy as np

from simulations.site.checks import entry_rules, intensity_rules
from simulations.site.schema.choices import Shape
from simulations.site.schema.intensity import Intensity
from simulations.site.schema.intensity_table import IntensityTable
from simulations.site.schema.project import (
    MAX_MEASURES,
    MAX_OBJECTS,
    Project,
    ProjectHead,
    Protection,
    SiteObject,
)
from simulations.site.schema.societal import societal_faults
from simulations.site.schema.uncertainty import uncertainty_faults
from simulations.validation.faults import Fault, format_number, prefix_faults
from simulations.validation.paths import KeyPath

MAX_CELLS = 50_000_000
"""Objects × scenarios × (variants + 1)."""
MAX_RESULT_ROWS = 5_000_000
"""Objects × (variants + 1)."""


def project_faults(project: Project) -> Iterator[Fault]:
    """Every fault within and between the entries, or only that the project is too large."""
    if too_large := list(size_faults(project)):
        yield from too_large
        return
    yield from _too_many_measures(project)
    rules = _Rules(project)
    yield from rules.duplicate_ids()
    yield from head_faults(project, [variant.id for variant in project.variants])
    for index, object_type in enumerate(project.object_types):
        yield from prefix_faults(entry_rules.object_type_faults(object_type), "object_types", index)
    for index, item in enumerate(project.objects):
        for fault in rules.object_faults(item):
            yield fault.within("objects", index)
    for index, hazard in enumerate(project.hazards):
        yield from prefix_faults(entry_rules.hazard_faults(hazard), "hazards", index)
    yield from rules.duplicate_return_periods()
    yield from prefix_faults(rules.intensity_faults(project.intensities), "intensities")
    for index, variant in enumerate(project.variants):
        place = ("variants", index)
        for number, measure in enumerate(variant.measures):
            yield from prefix_faults(
                entry_rules.measure_faults(measure), *place, "measures", number
            )
        yield from prefix_faults(rules.intensity_faults(variant.intensities), *place, "intensities")
        yield from prefix_faults(
            rules.protection_faults(variant.protections), *place, "protections"
        )


def head_faults(head: ProjectHead, variant_ids: Iterable[str]) -> Iterator[Fault]:
    """The faults in the project's settings and assumptions."""
    yield from prefix_faults(uncertainty_faults(head.uncertainty), "uncertainty")
    if head.outlook and head.outlook.frequency_factors and head.outlook.climate_years is None:
        yield Fault("climate_years_needed", ("outlook", "climate_years"))
    if head.societal:
        yield from prefix_faults(societal_faults(head.societal), "societal")
    if head.report and head.report.variant and head.report.variant not in variant_ids:
        yield Fault(
            "recommended_variant_unknown", ("report", "variant"), {"id": head.report.variant}
        )


def size_faults(project: Project) -> Iterator[Fault]:
    scenarios = sum(len(hazard.scenarios) for hazard in project.hazards)
    return count_faults(len(project.objects), scenarios, len(project.variants))


def count_faults(objects: int, scenarios: int, variants: int) -> Iterator[Fault]:
    """A fault if a project with these numbers of entries would be too large."""
    rows = objects * (variants + 1)
    if objects > MAX_OBJECTS or rows > MAX_RESULT_ROWS or rows * scenarios > MAX_CELLS:
        counts = {"objects": objects, "scenarios": scenarios, "variants": variants}
        yield Fault("project_too_large", ("objects",), counts)


def _too_many_measures(project: Project) -> Iterator[Fault]:
    """A fault at the variant with which the measures pass their limit."""
    totals = accumulate(len(variant.measures) for variant in project.variants)
    for index in islice((n for n, total in enumerate(totals) if total > MAX_MEASURES), 1):
        yield Fault("too_many_measures", ("variants", index, "measures"), {"limit": MAX_MEASURES})


def _repeats(keys: Iterable[tuple[Hashable, ...]]) -> Iterator[int]:
    """The positions of the keys that came before. One with a None never counts."""
    seen = set()
    for index, key in enumerate(keys):
        if key in seen and None not in key:
            yield index
        seen.add(key)


class _Rules:
    """The checks that look entries up by id."""

    def __init__(self, project: Project) -> None:
        self.project = project
        # Reversed, so that the first of two entries with one id is the one referred to.
        self.shapes = {entry.id: entry.shape for entry in reversed(project.object_types)}
        self.objects = {entry.id: entry for entry in reversed(project.objects)}
        self.limits = {hazard.id: hazard.limits for hazard in reversed(project.hazards)}
        self.periods = {
            hazard.id: {scenario.return_period for scenario in hazard.scenarios}
            for hazard in reversed(project.hazards)
        }

    def duplicate_ids(self) -> Iterator[Fault]:
        for name in ("object_types", "objects", "hazards", "variants"):
            entries = getattr(self.project, name)
            ids = [entry.id for entry in entries]
            for index in _repeats(zip(ids)) if len(set(ids)) < len(ids) else ():
                yield Fault("duplicate_id", (name, index, "id"), {"id": ids[index]})

    def duplicate_return_periods(self) -> Iterator[Fault]:
        for number, hazard in enumerate(self.project.hazards):
            for index in _repeats((scenario.return_period,) for scenario in hazard.scenarios):
                place: KeyPath = ("hazards", number, "scenarios", index, "return_period")
                period = format_number(hazard.scenarios[index].return_period)
                yield Fault("duplicate_return_period", place, {"return_period": period})

    def object_faults(self, item: SiteObject) -> Iterator[Fault]:
        if item.type not in self.shapes:
            yield Fault("unknown_type", ("type",), {"id": item.type})
        elif shape := self.shapes[item.type]:
            yield from entry_rules.object_faults(item, shape)

    def intensity_faults(self, table: IntensityTable) -> Iterator[Fault]:
        for index in self._suspect_rows(table):
            yield from prefix_faults(self._row_faults(table[index]), index)
        for index in intensity_rules.repeated_rows(table).tolist():
            yield Fault("duplicate_intensity", (index,))

    def _suspect_rows(self, table: IntensityTable) -> list[int]:
        """The rows that may have a fault, found by columns."""
        objects = table.columns["object"]
        targets = list(map(self.objects.get, objects.values))
        index_of = {shape: index for index, shape in enumerate(intensity_rules.SHAPES)}
        by_type = {key: index_of[shape] for key, shape in self.shapes.items() if shape}
        unknown = intensity_rules.UNKNOWN_SHAPE
        shapes = np.array([unknown if t is None else by_type.get(t.type, unknown) for t in targets])
        sizes = np.array([None if t is None else t.size_m2 for t in targets], dtype=float)
        suspect = np.zeros(len(table), dtype=bool)
        for hazard, rows, subset in table.by_hazard():
            codes, limits = objects.codes[rows], self.limits.get(hazard)
            suspect[rows] = intensity_rules.suspect_cells(
                subset, shapes[codes], sizes[codes], limits
            )
            suspect[rows] |= intensity_rules.unknown_periods(subset, self.periods.get(hazard, ()))
        return np.flatnonzero(suspect).tolist()

    def protection_faults(self, protections: Sequence[Protection]) -> Iterator[Fault]:
        for index, protection in enumerate(protections):
            target, shape = self._target(protection.object)
            if target is None:
                yield Fault("unknown_object", (index, "object"), {"id": protection.object})
            elif shape:
                yield from prefix_faults(
                    entry_rules.protection_faults(protection, target, shape), index
                )
        for index in _repeats((entry.object, entry.process) for entry in protections):
            yield Fault("duplicate_protection", (index,), {"object": protections[index].object})

    def _target(self, object_id: str) -> tuple[SiteObject | None, Shape | None]:
        target = self.objects.get(object_id)
        return target, None if target is None else self.shapes.get(target.type)

    def _row_faults(self, row: Intensity) -> Iterator[Fault]:
        target, shape = self._target(row.object)
        if target is None:
            yield Fault("unknown_object", ("object",), {"id": row.object})
        elif shape:
            yield from entry_rules.cell_faults(
                row, shape, target.size_m2, self.limits.get(row.hazard)
            )
        periods = self.periods.get(row.hazard)
        if periods is None:
            yield Fault("unknown_hazard", ("hazard",), {"id": row.hazard})
        # An unreadable return period may be the very one that this row means.
        elif row.return_period and row.return_period not in periods and None not in periods:
            params = {"hazard": row.hazard, "return_period": format_number(row.return_period)}
            yield Fault("unknown_scenario", ("return_period",), params)
