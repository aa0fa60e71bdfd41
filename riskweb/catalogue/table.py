"""Exports and imports a whole catalogue as one table.

Rows with the same id are merged, so that an entry can have one row for each source.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from riskweb.catalogue.default_sources import merge_defaults, nest_values, sourced_values
from riskweb.catalogue.entries import (
    SCHEMAS,
    Entry,
    MeasureTypeEntry,
    ObjectTypeEntry,
    SpatialEntry,
    entry_faults,
)
from riskweb.exchange.exporters.writers import ExportTable
from riskweb.exchange.issues import file_issue
from riskweb.exchange.parsing.class_names import normalise_text
from riskweb.exchange.parsing.curve_text import read_curve, write_curve
from riskweb.exchange.parsing.processes import read_processes
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.vocabulary import CATALOGUE
from riskweb.exchange.units.quantities import PRESENCE, SHARE, YEARLY_SHARE, YEARS, Quantity
from simulations.site.schema.choices import MAIN_CLASSES, TABLE_NAMES
from simulations.validation.faults import Fault, InvalidInput, merge_faults
from simulations.validation.paths import JsonDict, KeyPath
from simulations.validation.schema import validate_partial

_LEVELS = (*MAIN_CLASSES, "curve")
_HEADS = {
    ObjectTypeEntry.table: ("id", "name", "shape", "priced_per"),
    SpatialEntry.table: ("process", "return_period"),
    MeasureTypeEntry.table: ("id", "name"),
}
_PRICE = Quantity("¤ or ¤/object or ¤/dwelling or ¤/m3 or ¤/m or ¤/m2")
_OCCUPANTS = Quantity("persons or persons/object or persons/dwelling or persons/m3")
_PRICED_PER = {"object": ("object",), "dwelling": ("dwelling",), "m3": ("length",) * 3}
_EXTENTS = {"line": ("length",), "area": ("length",) * 2}
_VALUES = {
    ObjectTypeEntry.table: {"unit_price": _PRICE, "occupants": _OCCUPANTS, "presence": PRESENCE},
    SpatialEntry.table: {"spatial_probability": SHARE},
    MeasureTypeEntry.table: {
        "lifetime_years": YEARS,
        "operation_share": YEARLY_SHARE,
        "maintenance_share": YEARLY_SHARE,
        "repair_share": YEARLY_SHARE,
    },
}
_WORDS = {
    normalise_text(spelling): word
    for word, spellings in {
        "point": "punkt, punto",
        "line": "ligne, linie, linea",
        "area": "surface, flache, superficie",
        "dwelling": "logement, wohnung, abitazione",
        # On a map this word covers rock avalanches too. In a catalogue it means rockfall.
        "rockfall": "sturz",
    }.items()
    for spelling in spellings.split(",")
}


def catalogue_rows(entries: Iterable[Entry]) -> ExportTable:
    """The entries as a table, with a row for each entry, source and process."""
    rows = []
    for entry in entries:
        head = {"table": entry.table} | {name: getattr(entry, name) for name in _HEADS[entry.table]}
        groups: dict[tuple[str, Any], JsonDict] = {}
        for (name, *process), value in sourced_values(entry.defaults.as_entry()):
            cells = groups.setdefault(
                (value["source"], tuple(process)), {"source": value["source"]}
            )
            if process:
                written = value | (
                    {"curve": write_curve(value["curve"])} if "curve" in value else {}
                )
                cells |= {"process": process[0]} | {
                    f"{name}_{level}": written.get(level) for level in _LEVELS
                }
            else:
                cells |= {str(name): value["value"]} | (
                    {"currency": value["currency"]} if "currency" in value else {}
                )
        rows += [
            [(head | cells).get(name) for name in CATALOGUE.fields]
            for cells in groups.values() or [{}]
        ]
    return ExportTable("catalogue", list(CATALOGUE.fields), rows)


def read_catalogue(columns: Columns, find_entry: Callable[[str, str], Entry | None]) -> list[Entry]:
    """The entries that the table names, each with the table's values over its stored ones.

    `find_entry` returns the stored entry for a table and a key.
    """
    cells = _cells(columns)
    merged: dict[tuple[str, str], Entry] = {}
    given: dict[tuple[Any, ...], JsonDict] = {}
    if not columns.has("source"):
        raise InvalidInput([file_issue("column_needed", "fixed", field="source")])
    for row in columns.rows():
        line = {name: values[row] for name, values in cells.items() if values[row] is not None}
        table = line.get("table") or next(
            (t for t in list(_VALUES)[1:] if _VALUES[t].keys() & line), ObjectTypeEntry.table
        )
        if table not in SCHEMAS:
            params = {"choices": ", ".join(SCHEMAS), "given": f'"{table}"'}
            columns.blame(row, "table", Fault("not_a_choice", (), params))
            continue
        head = {name: line[name] for name in _HEADS[table] if name in line}
        key = str(line.get("id"))
        if table == SpatialEntry.table and not (parsed := validate_partial(SpatialEntry, head))[1]:
            key = parsed[0].key
        before = merged.get((table, key)) or find_entry(table, key)
        old, values = before.as_entry() if before else {}, _values(table, line)
        entry, faults = validate_partial(
            SCHEMAS[table],
            old | head | {"defaults": merge_defaults(old.get("defaults", {}), nest_values(values))},
        )
        faults = merge_faults(faults, entry_faults(entry))
        faults += [
            Fault("catalogue_kind_changes", (name,))
            for name in ("shape", "priced_per")
            if before and getattr(before, name, None) != getattr(entry, name, None)
        ]
        faults += [
            Fault("catalogue_value_twice", ("defaults", *place))
            for place, value in values.items()
            if given.setdefault((table, key, place), value) != value
        ]
        faults += [
            Fault("belongs_to_other_table", (name,)) for name in _misplaced_columns(table, line)
        ]
        if isinstance(entry, ObjectTypeEntry) and not faults:
            faults += _unit_faults(columns, line, entry)
        for fault in faults:
            columns.blame(row, _column_of(fault.place), fault, item=line.get("id"))
        if not faults:
            merged[table, key] = entry
    columns.finish()
    return list(merged.values())


def _unit_faults(columns: Columns, line: JsonDict, entry: ObjectTypeEntry) -> Iterator[Fault]:
    """A fault for each column whose unit is not the one that the row's type is priced in."""
    per = _EXTENTS.get(entry.shape) or _PRICED_PER[entry.priced_per]
    for name, quantity in (("unit_price", _PRICE), ("occupants", _OCCUPANTS)):
        if name in line and name in columns.index:
            unit = columns.number_reader(name, quantity).conversion.unit
            currency = line.get("currency", "").upper()
            if unit.bottom not in ((), per) or (
                unit.currencies and currency not in unit.currencies
            ):
                yield Fault("unit_of_other_type", (name,), {"type": entry.id})


def _cells(columns: Columns) -> dict[str, list[Any]]:
    units = {name: unit for values in _VALUES.values() for name, unit in values.items()} | {
        "return_period": YEARS
    }
    cells: dict[str, list[Any]] = {}
    for name in filter(columns.has, CATALOGUE.fields):
        if name.endswith("_curve"):
            cells[name] = columns.read(name, lambda cell: read_curve(str(cell)))
        elif name in units or name.startswith(TABLE_NAMES):
            cells[name] = columns.numbers(name, units.get(name, SHARE))
        elif name in ("shape", "priced_per", "process"):
            cells[name] = [text and _canonical_word(text) for text in columns.texts(name)]
        else:
            cells[name] = columns.ids(name)
    return cells


def _canonical_word(text: str) -> str:
    """The project file's word for a shape, a price unit or a process."""
    if len(processes := read_processes(text)) == 1:
        return min(processes)
    return _WORDS.get(normalise_text(text), normalise_text(text).replace(" ", "_"))


def _values(table: str, line: JsonDict) -> dict[KeyPath, JsonDict]:
    source = {"source": line.get("source")}
    values: dict[KeyPath, JsonDict] = {
        (name,): {"value": line[name]} | source for name in _VALUES[table] if name in line
    }
    if ("unit_price",) in values:
        values["unit_price",]["currency"] = (line.get("currency") or "").upper() or None
    for name in TABLE_NAMES if table == ObjectTypeEntry.table else ():
        if levels := {
            level: line[f"{name}_{level}"] for level in _LEVELS if f"{name}_{level}" in line
        }:
            values[name, line.get("process", "")] = levels | source
    return values


def _misplaced_columns(table: str, line: JsonDict) -> Iterator[str]:
    """The filled columns of a row that belong to another of the catalogue's tables."""
    for name in line:
        is_table_value = name.startswith(TABLE_NAMES) and table != ObjectTypeEntry.table
        if is_table_value or any(name in _VALUES[other] for other in _VALUES if other != table):
            yield name


def _column_of(place: KeyPath) -> str:
    steps = [str(step) for step in place if step not in ("defaults", "value")]
    if steps[0] in TABLE_NAMES and steps[-1] != "source":
        return f"{steps[0]}_{steps[2]}" if len(steps) > 2 else "process"
    return steps[-1]
