"""A table whose rows become a list of entries."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from pydantic import Field

from riskweb.exchange.files import InputFile
from riskweb.exchange.findings import finding
from riskweb.exchange.options import Options
from riskweb.exchange.records import times
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.table import Table, read_table
from riskweb.exchange.tables.totals import drop_totals
from riskweb.exchange.tables.vocabulary import Vocabulary
from simulations.faults import Fault, printable

Holds = Literal["text", "number", "whole", "money", "share", "energy", "volume", "m", "time"]

# Converting these would be a guess: an hourly traffic may be the peak hour's.
_OTHER_UNITS = {
    "vehicles_per_day": re.compile(r"/ ?(h|a|y|yr)\b|hour|stunde|heure|\bora\b|year\b", re.I),
    "closure_days": re.compile(r"month|monat|mois|mesi|week|woche|semaine|hour|stunde|\bh\b", re.I),
    "height_m": re.compile(r"\b(ft|feet)\b", re.I),
    "volume_m3": re.compile(r"\b(t|kg|tons?|tonnes?|ft3|yd3|yd)\b|ft³", re.I),
}
_ONLY_DECORATION = re.compile(
    r"remarks?|comments?|notes?|bemerkung(en)?|remarques?|x|y|lat(itude)?|lon(gitude)?|\([A-Z]+\)",
    re.I,
)


class RecordOptions(Options):
    date_order: times.Order | None = Field(None, description="For dates such as 03/04/2020.")
    absent_hours: Literal["dry", "missing"] | None = Field(
        None, description="For a rain gauge's file that lists few of its hours."
    )
    unit: Literal["cm", "mm"] | None = Field(None, description="Of a map of hailstone sizes.")
    append: bool = Field(False, description="Adds buildings to those that the study has.")


class Wanted(NamedTuple):
    key: str
    label: str
    holds: Holds = "number"
    needed: bool = False
    names: Sequence[str] = ()
    """Other headers that mean it."""
    is_summed: bool = False
    """Whether people put its total under it."""


@dataclass
class Records:
    columns: Columns
    entries: list[dict[str, Any]] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    """Of each entry, in `columns`."""

    def blame(self, index: int, key: str, fault: Fault) -> None:
        self.columns.blame(self.rows[index], key, fault, item=fault.item)


def _vocabulary(wanted: Sequence[Wanted]) -> Vocabulary:
    names = {own.key: [own.key, own.label, *own.names] for own in wanted}
    texts = [own.key for own in wanted if own.holds in ("text", "time")]
    if any(own.holds == "time" for own in wanted):
        names, texts = names | times.PARTS, [*texts, *times.PARTS]
    return Vocabulary(names, text_fields=frozenset(texts))


def open_table(file: InputFile, wanted: Sequence[Wanted], options: RecordOptions) -> Table:
    return read_table(file, options, _vocabulary(wanted))


def mapped(
    table: Table, wanted: Sequence[Wanted], options: RecordOptions, currency: str | None = None
) -> Columns:
    """Raises `InvalidInput` unless every needed column is found."""
    columns = Columns(table, _vocabulary(wanted), options, currency)
    for own in wanted:
        is_in_parts = own.holds == "time" and times.is_in_parts(columns)
        if own.needed and not (columns.has(own.key) or is_in_parts):
            columns.general_faults.append(finding("column_needed", "columns", field=own.key))
        header = table.header[columns.index[own.key]] if own.key in columns.index else ""
        if own.key in _OTHER_UNITS and (unit := _OTHER_UNITS[own.key].search(header)):
            columns.blame_column(own.key, Fault("other_unit", (), {"unit": printable(unit[0])}))
    if columns.general_faults:
        columns.raise_faults()
    return columns


def read_records(
    table: Table,
    wanted: Sequence[Wanted],
    options: RecordOptions,
    currency: str | None,
    others_in: str | None = None,
) -> Records:
    """With `others_in`, all further columns go under that key as text. The faults of cells wait
    in the columns, for those of the entries' own rules to join them."""
    columns = mapped(table, wanted, options, currency)
    values = {own.key: read_column(columns, own, options) for own in wanted}
    summed = next((values[own.key] for own in wanted if own.is_summed), ())
    named_by = next((own.key for own in wanted if own.needed and own.holds == "text"), "id")
    drop_totals(columns, named_by, (), summed)

    others = {}
    for index, name in enumerate(table.header) if others_in else ():
        if index not in columns.index.values() and not _ONLY_DECORATION.fullmatch(name):
            columns.index[f"{others_in}.{name}"] = index
            others[name] = columns.ids(f"{others_in}.{name}")
    if others:
        names = ", ".join(f'"{printable(name)}"' for name in others)
        columns.notes.append(finding("columns_as_items", names=names))
    columns.note_ignored()

    records = Records(columns, rows=list(columns.rows()))
    for row in records.rows:
        entry = {key: own[row] for key, own in values.items() if own[row] is not None}
        if items := {name: own[row] for name, own in others.items() if own[row]}:
            entry[others_in or ""] = items
        records.entries.append(entry)
    return records


def read_column(columns: Columns, own: Wanted, options: RecordOptions) -> list[Any]:
    if own.holds == "time":
        moments = times.read_times(columns, own.key, options.date_order)
        if any(moment and moment.at.tzinfo for moment in moments):
            columns.notes.append(finding("time_zone_dropped"))
        return [moment and moment.text for moment in moments]
    if own.holds == "text":
        return columns.ids(own.key)
    numbers = columns.numbers(own.key, "" if own.holds in ("number", "whole") else own.holds)
    if own.holds == "whole":
        return [int(n) if n is not None and n.is_integer() else n for n in numbers]
    return numbers
