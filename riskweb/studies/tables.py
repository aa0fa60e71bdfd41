"""A study's tables, read from users' files and written for them."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any, cast, get_args

from django.utils import translation

from riskweb.exchange.exporters.writers import Rows, write_csv
from riskweb.exchange.files.input_file import InputFile
from riskweb.exchange.importers.datasets.layers import columns_of, with_place
from riskweb.exchange.importers.datasets.rasters import is_raster
from riskweb.exchange.issues import Finding, finding, names_of, refusal
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.records import rain
from riskweb.exchange.tables.records.rows import (
    Holds,
    RecordOptions,
    Wanted,
    columns_for,
    open_table,
    read_records,
)
from riskweb.exchange.tables.records.times import is_in_parts
from riskweb.exchange.units import quantities
from riskweb.exchange.units.quantities import Quantity
from riskweb.studies import datasets
from riskweb.studies.kinds import FACES
from riskweb.studies.labels import currency_of
from riskweb.studies.layout import (
    CURRENCY,
    Table,
    Value,
    held_at,
    place_of,
    stored_choices,
    tables_of,
    with_value,
)
from riskweb.studies.schemas import is_needed
from simulations.bulk import collector_paused
from simulations.roads.rainfall.gauge import read_time
from simulations.site.schema.choices import Language
from simulations.studies.loading import GAPS, faults_in
from simulations.studies.schema import schema_of
from simulations.validation.faults import Fault, InvalidInput, printable
from simulations.validation.paths import Json

Source = Columns | InputFile
"""An opened table's columns, or a raster's file."""


def tables_in(document: Json) -> dict[str, Table]:
    """Those that can be uploaded, as its choices stand."""
    every = tables_of(FACES[document["kind"]].sections(stored_choices(document)))
    return {key: table for key, table in every.items() if not table.is_locked}


def table_named(document: Json, key: str) -> Table:
    if key not in (tables := tables_in(document)):
        params = {"name": printable(key), "names": names_of(list(tables))}
        raise InvalidInput([Fault("study_table_unknown", (), params)])
    return tables[key]


def wanted_of(document: Json, table: Table) -> Sequence[Wanted]:
    if table.sort == "rain":
        return rain.WANTED
    schema, worded = schema_of(document["kind"]), {}
    # A file must read the same whoever uploads it.
    for language in get_args(Language):
        with translation.override(language):
            own = tables_in(document)[table.key].columns
            worded[language] = [(str(value.label), str(value.unit)) for value in own]
    wanted = [
        Wanted(
            value.path,
            worded["en"][at][0],
            cast(Holds, value.holds),
            is_needed(schema, f"{table.path}.{value.path}", value),
            (*value.names, *(columns[at][0] for columns in worded.values())),
            value.is_summed,
            _quantity_of(value, worded["en"][at][1]),
        )
        for at, value in enumerate(table.columns)
    ]
    return wanted if table.sort in ("rows", "claims") else with_place(wanted)


def _quantity_of(value: Value, unit: str) -> Quantity:
    """From the unit that the English form shows beside the field."""
    if value.holds == "share":
        return quantities.YEARLY_SHARE
    if value.path == "vehicles_per_day":
        return quantities.TRAFFIC
    if unit == CURRENCY:
        return quantities.MONEY
    # A duration or a cost is for each closure, which a header may spell out.
    return Quantity(f"{unit} or {unit}/event") if unit else quantities.NUMBER


def source_of(document: Json, table: Table, file: InputFile, options: RecordOptions) -> Source:
    if table.is_raster or table.sort == "areas":
        inner = file.unpacked(options.sheet)[0]
        if table.is_raster or is_raster(inner):
            return inner
    sheet = open_table(file, wanted := wanted_of(document, table), options)
    if table.sort == "rain":
        return rain.rain_columns(sheet, options)
    return columns_for(sheet, wanted, options, currency_of(document) or None)


@collector_paused()
def merged(
    document: Json, table: Table, name: str, sheet: Source, options: RecordOptions
) -> tuple[Json, list[Finding]]:
    """The document with the sheet in place of the table, and what was noticed on the way."""
    if options.append and not table.takes_more:
        raise refusal("only_buildings_append")
    place, wanted = place_of(table.path), wanted_of(document, table)
    if isinstance(sheet, Columns) and sheet.general_faults:
        # While a column is in doubt, every row would seem faulty.
        sheet.finish()
    if table.is_dataset or isinstance(sheet, InputFile):
        others = [
            own for own in tables_in(document).values() if own.is_dataset and own.key != table.key
        ]
        data, notes = datasets.read_dataset(document, table, others, name, sheet, wanted, options)
        return with_value(document, place, data), notes
    if table.sort == "rain":
        return with_value(document, place, rain.read_rain(sheet, options)), sheet.notes
    records = read_records(sheet, wanted, options, table.others_in)
    changed = with_value(document, place, records.entries)
    for fault in faults_in(changed):
        is_own, rest = fault.place[: len(place)] == place, fault.place[len(place) :]
        # A name that another table will bring may wait, but an empty cell must be mended now.
        if fault.code in GAPS and not (is_own and fault.code == "required"):
            continue
        if is_own and rest and isinstance(rest[0], int):
            key = ".".join(map(str, rest[1:]))
            is_unread = fault.code == "required" and not (sheet.has(key) or is_in_parts(sheet))
            if not is_unread:
                records.blame(rest[0], key, fault)
            elif (
                lacking := finding("column_needed", "columns", field=key)
            ) not in sheet.general_faults:
                sheet.general_faults.append(lacking)
        else:
            records.columns.general_faults.append(Finding.of(fault))
    records.columns.finish()
    return changed, records.columns.notes


def rows_of(document: Json, table: Table) -> tuple[list[str], list[list[Any]]]:
    """The header and the rows, with the file's keys and units."""
    held, keys = held_at(document, place_of(table.path)), [v.path for v in table.columns]
    if table.sort == "rain":
        start = read_time((held or {}).get("start") or "")
        hours = enumerate(held.get("mm", ())) if start else ()
        return keys, [
            [f"{start + timedelta(hours=n):%Y-%m-%d %H:%M}", mm] for n, mm in hours if start
        ]
    items = [row.get(table.others_in) or {} for row in held or ()]
    others = list(dict.fromkeys(name for own in items for name in own))
    rows = zip(held or (), items, strict=True)
    return keys + others, [[*map(row.get, keys), *map(own.get, others)] for row, own in rows]


def first_rows(document: Json, table: Table, count: int) -> list[dict[str, Any]]:
    """By the keys of the table's columns. A raster has none."""
    held = held_at(document, place_of(table.path))
    if table.is_raster:
        return []
    if table.is_dataset:
        cells = {key: own[:count] for key, own in columns_of(held).items()}
        header, rows = list(cells), list(map(list, zip(*cells.values(), strict=True)))
    else:
        start = held | {"mm": held["mm"][:count]} if table.sort == "rain" else held[:count]
        header, rows = rows_of(with_value(document, place_of(table.path), start), table)
    return [{k: cell for k, cell in zip(header, row, strict=True) if cell == cell} for row in rows]


def as_file(document: Json, table: Table) -> tuple[bytes, str, str] | None:
    """Content, suffix and media type; None for a raster that is not there."""
    if table.is_raster:
        held = held_at(document, place_of(table.path))
        return (datasets.as_geotiff(table, held), ".tif", "image/tiff") if held else None
    rows = (
        datasets.as_rows(document, table)
        if table.is_dataset
        else Rows(table.key, *rows_of(document, table))
    )
    return write_csv(rows), ".csv", "text/csv"
