"""A study's tables, read from users' files and written for them."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import Any, get_args

from django.utils import translation

from riskweb.exchange.exporters.writers import ExportTable, write_csv
from riskweb.exchange.files.input_file import InputFile
from riskweb.exchange.importers.datasets.layers import unpack_columns, with_coordinates
from riskweb.exchange.importers.datasets.rasters import is_raster
from riskweb.exchange.issues import FileIssue, file_error, file_issue, format_names
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.records import rain
from riskweb.exchange.tables.records.rows import (
    ColumnSpec,
    RecordOptions,
    columns_for,
    open_table,
    read_records,
)
from riskweb.exchange.tables.records.times import is_in_parts
from riskweb.exchange.units import quantities
from riskweb.exchange.units.quantities import Quantity
from riskweb.studies import datasets
from riskweb.studies.labels import FieldLabels, study_currency
from riskweb.studies.layout import CURRENCY, TableSpec, apply_rules
from simulations.roads.rainfall.gauge import read_time
from simulations.site.schema.choices import Language
from simulations.studies.loading import MISSING_INPUT_CODES, study_faults
from simulations.validation.faults import Fault, InvalidInput, escape_and_truncate
from simulations.validation.paths import JsonDict, with_value

TableSource = Columns | InputFile
"""An opened table's columns, or a raster's file."""


def tables_in(document: JsonDict) -> dict[str, TableSpec]:
    """The tables that can be uploaded as the study's choices stand, by their keys."""
    parts = (part for section in FieldLabels(document).sections for part in section.parts)
    return {part.key: part for part in parts if isinstance(part, TableSpec) and not part.is_locked}


def table_named(document: JsonDict, key: str) -> TableSpec:
    """The table with this key. Raises `InvalidInput`, which names those that there are."""
    if key not in (tables := tables_in(document)):
        params = {"name": escape_and_truncate(key), "names": format_names(list(tables))}
        raise InvalidInput([Fault("study_table_unknown", (), params)])
    return tables[key]


def column_specs(document: JsonDict, table: TableSpec) -> Sequence[ColumnSpec]:
    """What the file reader must know of the table's columns."""
    if table.type == "rain":
        return rain.RAIN_COLUMNS
    # A file must read the same whoever uploads it, so the labels of every language are headers.
    labels, units = {}, {}
    for language in get_args(Language):
        with translation.override(language):
            columns = tables_in(document)[table.key].columns
            labels[language] = {key: str(column.label) for key, column in columns.items()}
            units[language] = {key: str(column.unit) for key, column in columns.items()}
    specs = [
        ColumnSpec(
            key,
            labels["en"][key],
            column.column_type,
            bool(apply_rules(column, document["kind"], (*table.place, key)).needed),
            (*column.headers, *(by_key[key] for by_key in labels.values())),
            column.is_summed,
            _quantity(key, units["en"][key]),
        )
        for key, column in columns.items()
    ]
    return specs if table.type in ("rows", "claims") else with_coordinates(specs)


def _quantity(key: str, unit: str) -> Quantity:
    """What a column measures, from the unit that the English form shows beside it."""
    if unit == "%":
        return quantities.YEARLY_SHARE
    if key == "vehicles_per_day":
        return quantities.TRAFFIC
    if unit == CURRENCY:
        return quantities.MONEY
    # A duration or a cost is for each closure, which a header may spell out.
    return Quantity(f"{unit} or {unit}/event") if unit else quantities.NUMBER


def open_source(
    document: JsonDict, table: TableSpec, file: InputFile, options: RecordOptions
) -> TableSource:
    """Open an uploaded file for the table, and match its columns."""
    if table.is_raster or table.type == "areas":
        inner = file.unpacked(options.sheet)[0]
        if table.is_raster or is_raster(inner):
            return inner
    sheet = open_table(file, specs := column_specs(document, table), options)
    if table.type == "rain":
        return rain.rain_columns(sheet, options)
    return columns_for(sheet, specs, options, study_currency(document) or None)


def merge_table(
    document: JsonDict, table: TableSpec, name: str, sheet: TableSource, options: RecordOptions
) -> tuple[JsonDict, list[FileIssue]]:
    """The document with the sheet in place of the table, and what was noticed on the way."""
    if options.append and not table.takes_more:
        raise file_error("only_buildings_append")
    place, specs = table.place, column_specs(document, table)
    if isinstance(sheet, Columns) and sheet.general_faults:
        # While a column is in doubt, every row would seem faulty.
        sheet.finish()
    if table.is_dataset or isinstance(sheet, InputFile):
        others = [
            other
            for other in tables_in(document).values()
            if other.is_dataset and other.key != table.key
        ]
        data, notes = datasets.read_dataset(document, table, others, name, sheet, specs, options)
        return with_value(document, place, data), notes
    if table.type == "rain":
        return with_value(document, place, rain.read_rain(sheet, options)), sheet.notes
    records = read_records(sheet, specs, options, table.others_in)
    changed = with_value(document, place, records.entries)
    for fault in study_faults(changed):
        is_own, rest = fault.place[: len(place)] == place, fault.place[len(place) :]
        # A name that another table will bring may wait, but an empty cell must be mended now.
        if fault.code in MISSING_INPUT_CODES and not (is_own and fault.code == "required"):
            continue
        if is_own and rest and isinstance(rest[0], int):
            key = ".".join(map(str, rest[1:]))
            is_unread = fault.code == "required" and not (sheet.has(key) or is_in_parts(sheet))
            if not is_unread:
                records.blame(rest[0], key, fault)
            elif (
                lacking := file_issue("column_needed", "columns", field=key)
            ) not in sheet.general_faults:
                sheet.general_faults.append(lacking)
        else:
            records.columns.general_faults.append(FileIssue.of(fault))
    records.columns.finish()
    return changed, records.columns.notes


def header_and_rows(
    document: Mapping[str, Any], table: TableSpec
) -> tuple[list[str], list[list[Any]]]:
    """The header and the rows, with the file's keys and units."""
    content, keys = table.content(document), list(table.columns)
    if table.type == "rain":
        start = read_time((content or {}).get("start") or "")
        hours = enumerate(content.get("mm", ())) if start else ()
        return keys, [
            [f"{start + timedelta(hours=n):%Y-%m-%d %H:%M}", mm] for n, mm in hours if start
        ]
    items = [row.get(table.others_in) or {} for row in content or ()]
    others = list(dict.fromkeys(name for further in items for name in further))
    rows = zip(content or (), items, strict=True)
    return keys + others, [
        [*map(row.get, keys), *map(further.get, others)] for row, further in rows
    ]


def first_rows(document: JsonDict, table: TableSpec, count: int) -> list[dict[str, Any]]:
    """The table's first rows, by the keys of its columns. A raster has none."""
    content = table.content(document)
    if table.is_raster:
        return []
    if table.is_dataset:
        cells = {key: column[:count] for key, column in unpack_columns(content).items()}
        header, rows = list(cells), list(map(list, zip(*cells.values(), strict=True)))
    else:
        start = content | {"mm": content["mm"][:count]} if table.type == "rain" else content[:count]
        header, rows = header_and_rows(with_value(document, table.place, start), table)
    return [{k: cell for k, cell in zip(header, row, strict=True) if cell == cell} for row in rows]


def as_file(document: JsonDict, table: TableSpec) -> tuple[bytes, str, str] | None:
    """The table as a file's content, suffix and media type. None for a missing raster."""
    if table.is_raster:
        content = table.content(document)
        return (datasets.as_geotiff(table, content), ".tif", "image/tiff") if content else None
    rows = (
        datasets.as_rows(document, table)
        if table.is_dataset
        else ExportTable(table.key, *header_and_rows(document, table))
    )
    return write_csv(rows), ".csv", "text/csv"
