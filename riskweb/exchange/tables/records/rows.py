"""A table whose rows become a list of entries."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from pydantic import Field

from riskweb.exchange.files.input_file import InputFile
from riskweb.exchange.issues import file_issue
from riskweb.exchange.options import Options
from riskweb.exchange.parsing.class_names import normalise_text, word_set
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.mapping import is_running_number
from riskweb.exchange.tables.records import times
from riskweb.exchange.tables.table import Table, read_table
from riskweb.exchange.tables.totals import drop_totals
from riskweb.exchange.tables.vocabulary import Vocabulary
from riskweb.exchange.units.quantities import NUMBER, Quantity
from simulations.validation.faults import Fault, escape_and_truncate

ColumnType = Literal["text", "number", "whole", "money", "share", "time"]

_RUNNING_NUMBERS = word_set("no nr n° number nummer numero fid objectid")
_ONLY_DECORATION = re.compile(
    r"remarks?|comments?|notes?|bemerkung(en)?|remarques?|x|y|lat(itude)?|lon(gitude)?|\([A-Z]+\)",
    re.I,
)


class RecordOptions(Options):
    date_order: times.Order | None = Field(None, description="For dates such as 03/04/2020.")
    absent_hours: Literal["dry", "missing"] | None = Field(
        None, description="For a rain gauge's file that lists few of its hours."
    )
    append: bool = Field(False, description="Adds buildings to those that the study has.")


class ColumnSpec(NamedTuple):
    """A column that a study's table may have: its key, its headers and what it holds."""

    key: str
    label: str
    holds: ColumnType = "number"
    needed: bool = False
    names: Sequence[str] = ()
    """Other headers that mean it."""
    is_summed: bool = False
    """Whether people put its total under it."""
    quantity: Quantity | None = NUMBER
    """What its numbers are in; None for coordinates."""


@dataclass
class Records:
    """The entries read from a table, each with the row that it came from."""

    columns: Columns
    entries: list[dict[str, Any]] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    """The row of each entry in `columns`."""

    def blame(self, index: int, key: str, fault: Fault) -> None:
        """Records a fault on the cell that the entry's `key` came from."""
        self.columns.blame(self.rows[index], key, fault, item=fault.item)


def _vocabulary(specs: Sequence[ColumnSpec]) -> Vocabulary:
    # Any other name goes before a column that may only count the rows.
    names = {
        spec.key: sorted([spec.key, spec.label, *spec.names], key=_RUNNING_NUMBERS.__contains__)
        for spec in specs
    }
    texts = [spec.key for spec in specs if spec.holds in ("text", "time")]
    money = tuple(spec.key for spec in specs if spec.holds == "money")
    if any(spec.holds == "time" for spec in specs):
        names, texts = names | times.PARTS, [*texts, *times.PARTS]
    return Vocabulary(names, text_fields=frozenset(texts), money_fields=money)


def open_table(file: InputFile, specs: Sequence[ColumnSpec], options: RecordOptions) -> Table:
    """The file's table, found by the headers of those columns."""
    return read_table(file, options, _vocabulary(specs))


def columns_for(
    table: Table, specs: Sequence[ColumnSpec], options: RecordOptions, currency: str | None = None
) -> Columns:
    """The table's columns matched to the specs, with a fault for each needed one it lacks."""
    columns = Columns(table, _vocabulary(specs), options, currency)
    for spec in specs:
        is_in_parts = spec.holds == "time" and times.is_in_parts(columns)
        if spec.needed and not (columns.has(spec.key) or is_in_parts):
            columns.general_faults.append(file_issue("column_needed", "columns", field=spec.key))
        if spec.key != "id" and _counts_rows(columns, spec.key):
            name = table.header[columns.index[spec.key]]
            columns.general_faults.append(
                file_issue("column_counts_rows", "columns", name=name, field=spec.key)
            )
    return columns


def _counts_rows(columns: Columns, key: str) -> bool:
    """Whether a column such as "No" was taken for the field, though it only runs 1, 2, 3."""
    if not (columns.is_guessed(key) and columns.unused):
        return False
    table, index = columns.table, columns.index[key]
    is_named_so = normalise_text(table.header[index]) in _RUNNING_NUMBERS
    return is_named_so and is_running_number(table.columns[index])


def read_records(
    columns: Columns,
    specs: Sequence[ColumnSpec],
    options: RecordOptions,
    others_in: str | None = None,
) -> Records:
    """An entry for each row. With `others_in`, all further columns go under that key as text.

    Faults stay in `columns`, so that the caller can add those of its own rules before it calls
    `finish`.
    """
    table = columns.table
    values = {spec.key: read_column(columns, spec, options) for spec in specs}
    summed = next((values[spec.key] for spec in specs if spec.is_summed), ())
    named_by = next((spec.key for spec in specs if spec.needed and spec.holds == "text"), "id")
    drop_totals(columns, named_by, (), summed)

    others = {}
    for index, name in enumerate(table.header) if others_in else ():
        if index in columns.unused and not _ONLY_DECORATION.fullmatch(name):
            columns.index[f"{others_in}.{name}"] = index
            others[name] = columns.ids(f"{others_in}.{name}")
    if others:
        names = ", ".join(f'"{escape_and_truncate(name)}"' for name in others)
        columns.notes.append(file_issue("columns_as_items", names=names))

    records = Records(columns, rows=list(columns.rows()))
    for row in records.rows:
        entry = {key: cells[row] for key, cells in values.items() if cells[row] is not None}
        if items := {name: cells[row] for name, cells in others.items() if cells[row]}:
            entry[others_in or ""] = items
        records.entries.append(entry)
    return records


def read_column(columns: Columns, spec: ColumnSpec, options: RecordOptions) -> list[Any]:
    """One value for each row, of the type that the spec names; None if empty or faulty."""
    if spec.holds == "time":
        moments = times.read_times(columns, spec.key, options.date_order)
        if any(moment and moment.at.tzinfo for moment in moments):
            columns.notes.append(file_issue("time_zone_dropped"))
        return [moment and moment.text for moment in moments]
    if spec.holds == "text":
        return columns.ids(spec.key)
    reader = columns.number_reader(spec.key, spec.quantity)
    if spec.key == "year":
        return times.read_years(columns, spec.key, reader)
    numbers = columns.read(spec.key, reader)
    if spec.holds == "whole":
        return [int(n) if n is not None and n.is_integer() else n for n in numbers]
    return numbers
