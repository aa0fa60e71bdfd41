"""A study's tables, read from users' files and written for them."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any, cast

from riskweb.exchange.datasets.layers import with_place
from riskweb.exchange.datasets.rasters import is_raster
from riskweb.exchange.files import InputFile
from riskweb.exchange.findings import Finding, names_of, refusal
from riskweb.exchange.records import rain
from riskweb.exchange.records.rows import Holds, RecordOptions, Wanted, open_table, read_records
from riskweb.exchange.tables.table import Table as Sheet
from riskweb.exchange.writers import Rows, write_csv
from riskweb.studies import datasets
from riskweb.studies.kinds import FACES
from riskweb.studies.layout import Table, held_at, place_of, stored_choices, tables_of, with_value
from riskweb.studies.schemas import is_needed
from riskweb.studies.wording import currency_of
from simulations.bulk import collector_paused
from simulations.faults import Fault, InvalidInput, printable
from simulations.places import Json
from simulations.roads.rainfall.gauge import read_time
from simulations.studies.file import schema_of
from simulations.studies.loading import GAPS, faults_in

Source = Sheet | InputFile
"""An opened table, or a raster's file."""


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
    schema = schema_of(document["kind"])
    wanted = [
        Wanted(
            value.path,
            str(value.label),
            cast(Holds, value.holds),
            is_needed(schema, f"{table.path}.{value.path}", value),
            value.names,
            value.is_summed,
        )
        for value in table.columns
    ]
    return wanted if table.sort in ("rows", "claims") else with_place(wanted)


def source_of(document: Json, table: Table, file: InputFile, options: RecordOptions) -> Source:
    if table.is_raster or table.sort == "areas":
        inner = file.unpacked(options.sheet)[0]
        if table.is_raster or is_raster(inner):
            return inner
    return open_table(file, wanted_of(document, table), options)


@collector_paused()
def merged(
    document: Json, table: Table, name: str, sheet: Source, options: RecordOptions
) -> tuple[Json, list[Finding]]:
    """The document with the sheet in place of the table, and what was noticed on the way."""
    if options.append and not table.takes_more:
        raise refusal("only_buildings_append")
    place, wanted = place_of(table.path), wanted_of(document, table)
    if table.is_dataset or isinstance(sheet, InputFile):
        others = [
            own for own in tables_in(document).values() if own.is_dataset and own.key != table.key
        ]
        data, notes = datasets.read_dataset(document, table, others, name, sheet, wanted, options)
        return with_value(document, place, data), notes
    if table.sort == "rain":
        hours, columns = rain.read_rain(sheet, options)
        return with_value(document, place, hours), columns.notes
    records = read_records(sheet, wanted, options, currency_of(document) or None, table.others_in)
    changed = with_value(document, place, records.entries)
    for fault in faults_in(changed):
        is_own, rest = fault.place[: len(place)] == place, fault.place[len(place) :]
        # A name that another table will bring may wait, but an empty cell must be mended now.
        if fault.code in GAPS and not (is_own and fault.code == "required"):
            continue
        if is_own and rest and isinstance(rest[0], int):
            records.blame(rest[0], ".".join(map(str, rest[1:])), fault)
        else:
            records.columns.general_faults.append(Finding.of(fault))
    records.columns.raise_faults()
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
