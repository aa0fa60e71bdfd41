"""Any file that holds rows, as one header over columns of cells."""

from bisect import bisect_left
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from typing import Any

import numpy as np

from riskweb.exchange.files.input_file import MAX_COLUMNS, MAX_ROWS, InputFile, choose_sheet
from riskweb.exchange.files.isolation import read_isolated
from riskweb.exchange.files.size_checks import has_more_lines
from riskweb.exchange.files.vector import read_layer
from riskweb.exchange.issues import FileIssue, file_error, file_issue, format_names
from riskweb.exchange.options import Options
from riskweb.exchange.parsing.class_names import normalise_text
from riskweb.exchange.tables.cells import is_filled
from riskweb.exchange.tables.delimited import first_rows, read_rows
from riskweb.exchange.tables.headings import (
    find_header,
    notes_below,
    read_heading,
    remarks_in,
    titles_above,
)
from riskweb.exchange.tables.sheets import Sheet
from riskweb.exchange.tables.vocabulary import Vocabulary
from riskweb.exchange.units.labels import TitleUnit, title_units
from simulations.validation.faults import InvalidInput

_KINDS = "CSV, TSV, XLSX, XLS, ODS, GPKG, SHP, GeoJSON"


@dataclass
class Table:
    """A header over columns of raw cells, from a text file, a sheet or a layer."""

    header: list[str]
    columns: list[list[Any]]
    row_numbers: list[int]
    """As the spreadsheet shows them; in a layer, the features counted from 1."""
    sheet: str = ""
    sheets: list[str] = field(default_factory=list)
    letters: list[str] = field(default_factory=list)
    geometries: np.ndarray | None = None
    crs: str | None = None
    notes: list[FileIssue] = field(default_factory=list)
    faults: list[FileIssue] = field(default_factory=list)
    file_name: str = ""
    titles: list[str] = field(default_factory=list)
    """The lines above the table, the notes under it, and its sheet's name."""
    remarks: list[str] = field(default_factory=list)
    """The lines of the file's sheets of notes."""
    note_rows: list[int] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    """These three count from 0, as `columns` does."""

    @cached_property
    def title_units(self) -> list[TitleUnit]:
        """The units that titles and notes state. Those from other sheets count as unsure."""
        units = [unit for line in self.titles for unit in title_units(line)]
        return units + [
            TitleUnit(u.text, False) for line in self.remarks for u in title_units(line)
        ]

    def column_label(self, index: int) -> str:
        """The column's letter, if it has one, and its header, for messages."""
        name = f'"{self.header[index]}"'
        return f"{self.letters[index]} {name}" if self.letters else name

    def written_header(self, index: int) -> str:
        """The header without the letter that was added to tell two of one name apart."""
        name = self.header[index]
        return name.removesuffix(f"({self.letters[index]})").strip() if self.letters else name


def read_table(file: InputFile, options: Options, vocabulary: Vocabulary) -> Table:
    """The table in a file of any supported type. Raises `InvalidInput`.

    The vocabulary's headers identify the sheet, the delimiter and the header row.
    """
    if not file.content.strip():
        raise file_error("file_empty")
    file, packed = file.unpacked(options.sheet)
    kind, notes = file.kind(), list[FileIssue]()
    if kind in ("gpkg", "shp", "geojson"):
        return _from_layer(file, options, packed)
    file.require_few_rows()
    if kind == "text":
        _require_few_lines(file.content, options, vocabulary)
        rows = read_rows(file.content, options.encoding, vocabulary.knows, notes)
        table = _from_sheet(Sheet(rows), "", vocabulary)
    elif kind in ("xlsx", "xls", "ods"):
        book = {name: Sheet(**fields) for name, fields in read_isolated(file, kind).items()}
        sheets = {name: sheet for name, sheet in book.items() if any(map(is_filled, sheet.rows))}
        name = _best_sheet(sheets, options.sheet, vocabulary, notes)
        table = _from_sheet(sheets[name], name, vocabulary)
        table.sheets = list(sheets)
        others = (sheet.rows for key, sheet in sheets.items() if key != name)
        table.remarks = [line for rows in others for line in remarks_in(rows, vocabulary)]
    else:
        raise file_error("file_kind_unknown", kinds=_KINDS)
    table.notes += notes
    return table


def _from_layer(file: InputFile, options: Options, packed: list[str]) -> Table:
    layer = read_layer(file, None if len(packed) > 1 else options.sheet, options.encoding)
    if not len(layer.geometries):
        raise file_error("no_rows")
    return Table(
        layer.header,
        layer.columns,
        list(range(1, len(layer.geometries) + 1)),
        layer.name,
        packed if len(packed) > 1 else layer.names,
        geometries=layer.geometries,
        crs=layer.crs,
        file_name=file.name,
        notes=[file_issue("geopackage_open")] if file.lacks_wal_file() else [],
    )


def _require_few_lines(content: bytes, options: Options, vocabulary: Vocabulary) -> None:
    """Refuses a text with too many rows under its header, without parsing them all."""
    if has_more_lines(content, MAX_ROWS):
        heading = read_heading(first_rows(content, options.encoding, vocabulary.knows), vocabulary)
        if has_more_lines(content, MAX_ROWS + heading.last + 1):
            raise file_error("too_many_rows", limit=MAX_ROWS)


def _best_sheet(
    sheets: dict[str, Sheet], chosen: str | None, vocabulary: Vocabulary, notes: list[FileIssue]
) -> str:
    """The chosen sheet, or the only one with known headers. Otherwise the user is asked."""
    if not sheets:
        raise file_error("no_rows")
    likely = [name for name, sheet in sheets.items() if find_header(sheet.rows, vocabulary)[1] > 1]
    likely = [name for name in likely if normalise_text(name) in vocabulary.sheet_names] or likely
    if chosen is None and len(sheets) > 1 and len(likely) == 1:
        others = format_names([name for name in sheets if name != likely[0]])
        notes.append(file_issue("other_sheets_ignored", "sheet", name=likely[0], names=others))
        return likely[0]
    return choose_sheet(list(sheets), chosen)


def _from_sheet(sheet: Sheet, name: str, vocabulary: Vocabulary) -> Table:
    sheet.mark_cells()
    rows = sheet.rows
    heading = read_heading(rows, vocabulary)
    repeated = rows[heading.first : heading.last + 1]
    numbers = [
        n
        for n in range(heading.last + 2, len(rows) + 1)
        if is_filled(rows[n - 1]) and rows[n - 1] not in repeated
    ]
    if not numbers:
        raise file_error("no_rows")
    if len(numbers) > MAX_ROWS:
        raise file_error("too_many_rows", limit=MAX_ROWS)
    if sum(map(bool, heading.names)) > MAX_COLUMNS:
        raise file_error("too_many_columns", limit=MAX_COLUMNS)
    notes = notes_below(rows, heading)
    table = Table(
        [], [], numbers, name, titles=[*titles_above(rows, heading), *notes.values(), name]
    )
    table.note_rows = [bisect_left(numbers, index + 1) for index in notes]
    if hidden := set(sheet.hidden_rows):
        table.hidden_rows = [row for row, number in enumerate(numbers) if number - 1 in hidden]
    body = [rows[n - 1] for n in numbers]
    _cut_to_width(table, body, len(heading.names))

    columns = zip_longest(*body, fillvalue="")
    for index, (title, cells) in enumerate(zip_longest(heading.names, columns)):
        if title or (cells and is_filled(cells)):
            letters = _letters(index)
            table.hidden_columns += [len(table.header)] * (index in sheet.hidden_columns)
            is_unique = title and title not in table.header
            table.header.append(title if is_unique else f"{title or ''} ({letters})".lstrip())
            table.letters.append(letters)
            table.columns.append(list(cells or [""] * len(body)))
    return table


def _cut_to_width(table: Table, body: list[list[Any]], width: int) -> None:
    """Cuts the rows to the header's width, and reports those that were shorter or longer."""
    numbers = table.row_numbers
    short = [n for n, row in zip(numbers, body, strict=True) if len(row) < width]
    if short and len(short) < len(body):
        table.notes.append(FileIssue("rows_too_short", params={"count": len(short)}, row=short[0]))
    for number, row in zip(numbers, body, strict=True):
        if len(row) > width:
            if is_filled(row[width:]):
                table.faults.append(FileIssue("row_too_long", row=number))
            del row[width:]
    if len(table.faults) == len(body):
        raise InvalidInput(table.faults)


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
