"""A project's objects, intensities and results as rows. The inputs import again unchanged."""

from collections.abc import Iterator
from itertools import product
from typing import Any, Final

import shapely

from riskweb.exchange.exporters.writers import ExportTable
from riskweb.exchange.files.input_file import MAX_ROWS
from riskweb.exchange.importers.merge_state import MergeState, ScenarioKey
from riskweb.exchange.importers.objects import TRAFFIC_FIELDS
from riskweb.exchange.issues import file_error
from riskweb.exchange.parsing.cell_text import CellText
from riskweb.exchange.tables.vocabulary import period_field
from simulations.geo.crs import read_crs
from simulations.geo.geometry import make_valid, to_shapely
from simulations.site import Project, assess
from simulations.site.result_types import ObjectRisk

_OBJECT_FIELDS = (
    "id",
    "name",
    "type",
    "value",
    "quantity",
    "occupants",
    "presence",
    "unit_value",
    "size_m2",
    "route",
)
_RISKS: Final = ("material", "human", "fatalities", "individual_risk", "above_limit")
_MAX_CELLS = 20_000_000


def object_rows(project: Project) -> ExportTable:
    """A row for each object, with its geometry, or with empty x and y columns if none has one."""
    is_line = {entry.id: entry.shape == "line" for entry in project.object_types}
    rows = [
        [
            *(
                None if name == "occupants" and is_line[item.type] else getattr(item, name)
                for name in _OBJECT_FIELDS
            ),
            *(getattr(item.traffic, name, None) for name in TRAFFIC_FIELDS),
            item.departure_reason,
        ]
        for item in project.objects
    ]
    header = [*_OBJECT_FIELDS, *TRAFFIC_FIELDS, "departure_reason"]
    geometries = make_valid(to_shapely([item.geometry for item in project.objects]))[0]
    if shapely.is_missing(geometries).all():
        return ExportTable("objects", [*header, "x", "y"], [[*row, None, None] for row in rows])
    return ExportTable("objects", header, rows, geometries, read_crs(project.crs))


def intensity_rows(project: Project) -> ExportTable:
    """A column per return period, and a row for every object in every hazard and situation.

    Where that is more than an import takes, the rows without any intensity are left out.
    """
    state = MergeState(project.as_document())
    periods = sorted({s.return_period for hazard in project.hazards for s in hazard.scenarios})
    max_rows = min(MAX_ROWS, _MAX_CELLS // max(len(periods), 1))
    has_all = len(state.objects) * len(project.hazards) * (1 + len(state.variants)) <= max_rows
    order, column_of = ({key: n for n, key in enumerate(keys)} for keys in (state.objects, periods))
    texts = {hazard.id: CellText(hazard.limits) for hazard in project.hazards}
    rows: list[list[Any]] = []
    for variant, hazard in product((None, *state.variants), project.hazards):
        scenarios = (ScenarioKey(variant, hazard.id, s.return_period) for s in hazard.scenarios)
        columns = {column_of[s.return_period]: state.cells.get(s, {}) for s in scenarios}
        keys = order if has_all else sorted(set().union(*columns.values()), key=order.__getitem__)
        if len(rows) + len(keys) > max_rows:
            raise file_error("export_too_large", limit=max_rows)
        row_by_object = {key: [key, hazard.id, variant, *[""] * len(periods)] for key in keys}
        for column, cells in columns.items():
            for key, cell in cells.items():
                row_by_object[key][3 + column] = texts[hazard.id].write(cell)
        rows += row_by_object.values()
    return ExportTable(
        "intensities", ["object", "hazard", "variant", *map(period_field, periods)], rows
    )


def intensity_list(project: Project) -> ExportTable:
    """A row per intensity; a line or area has one for each class or magnitude."""

    def rows() -> Iterator[list[Any]]:
        for variant, cells in [
            (None, project.intensities),
            *((v.id, v.intensities) for v in project.variants),
        ]:
            for cell in cells.entries():
                parts = [(None, *pair) for pair in cell.get("magnitudes", ())] or [
                    (name, None, amount) for name, amount in cell.get("extent", {}).items()
                ]
                key = (cell["object"], cell["hazard"], variant, cell["return_period"])
                for part in parts or [(cell.get("intensity", "none"), cell.get("magnitude"), None)]:
                    yield [*key, *part, cell.get("spatial_probability"), cell.get("event_width_m")]

    header = ["object", "hazard", "variant", "return_period", "intensity", "magnitude", "extent"]
    return ExportTable(
        "intensities", [*header, "spatial_probability", "event_width_m"], list(rows())
    )


def result_rows(project: Project) -> ExportTable:
    """The objects with their yearly figures. Variants are numbered, and named in a column."""
    table, result = object_rows(project), assess(project)

    def figures(row: ObjectRisk) -> list[Any]:
        left_out = {
            "material": not row["damage_assessed"],
            "above_limit": not row["deaths_assessed"],
        }
        values = [
            None if left_out.get(key, left_out["above_limit"]) and not row[key] else row[key]
            for key in _RISKS
        ]
        return [row["material"] + row["human"], *values]

    header = [*table.header, "currency", "risk", *_RISKS]
    rows = [
        [*row, project.currency, *figures(risks)]
        for row, risks in zip(table.rows, result["baseline"]["objects"], strict=True)
    ]
    for number, variant in enumerate(result["variants"], start=1):
        header += [f"v{number}_{key}" for key in ("id", "risk", *_RISKS, "benefit")]
        for row, before, after in zip(
            rows, result["baseline"]["objects"], variant["objects"], strict=True
        ):
            row += [variant["id"], *figures(after), figures(before)[0] - figures(after)[0]]
    flags = [name for name in header if name.endswith("above_limit")]
    return ExportTable("results", header, rows, table.geometries, table.crs, flags)


TABLES = {
    "objects": object_rows,
    "intensities": intensity_rows,
    "intensity-list": intensity_list,
    "results": result_rows,
}
