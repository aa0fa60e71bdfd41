"""Any file that holds rows, as one header over columns of cells."""

from dataclasses import dataclass, field
from itertools import islice, zip_longest
from typing import Any

import numpy as np

from riskweb.exchange.class_names import folded
from riskweb.exchange.files import MAX_COLUMNS, InputFile, choose_sheet
from riskweb.exchange.findings import Finding, finding, names_of, refusal
from riskweb.exchange.gis.layers import read_layer
from riskweb.exchange.isolation import read_isolated
from riskweb.exchange.options import Options
from riskweb.exchange.tables.delimited import read_rows
from riskweb.exchange.tables.vocabulary import Vocabulary
from simulations.faults import InvalidInput

_ROWS_SEARCHED_FOR_A_HEADER = 30


@dataclass
class Table:
    header: list[str]
    columns: list[list[Any]]
    row_numbers: list[int]
    """As the spreadsheet shows them; in a layer, the features counted from 1."""
    sheet: str = ""
    sheets: list[str] = field(default_factory=list)
    letters: list[str] = field(default_factory=list)
    geometries: np.ndarray | None = None
    crs: str | None = None
    notes: list[Finding] = field(default_factory=list)
    faults: list[Finding] = field(default_factory=list)

    def column_label(self, index: int) -> str:
        name = f'"{self.header[index]}"'
        return f"{self.letters[index]} {name}" if self.letters else name


def read_table(file: InputFile, options: Options, vocabulary: Vocabulary) -> Table:
    if not file.content.strip():
        raise refusal("file_empty")
    file, packed = file.unpacked(options.sheet)
    kind, notes = file.kind(), list[Finding]()
    if kind in ("gpkg", "shp", "geojson"):
        layer = read_layer(file, None if len(packed) > 1 else options.sheet)
        if not len(layer.geometries):
            raise refusal("no_rows")
        numbers = list(range(1, len(layer.geometries) + 1))
        names = packed if len(packed) > 1 else layer.names
        return Table(
            layer.header,
            layer.columns,
            numbers,
            layer.name,
            names,
            [],
            layer.geometries,
            layer.crs,
        )
    file.require_few_rows()
    if kind == "text":
        table = _from_rows(
            read_rows(file.content, options.encoding, vocabulary.knows, notes), "", vocabulary
        )
    elif kind in ("xlsx", "xls", "ods"):
        sheets = {
            n: rows for n, rows in read_isolated(file, kind).items() if any(map(_is_filled, rows))
        }
        name = _best_sheet(sheets, options.sheet, vocabulary, notes)
        table = _from_rows(sheets[name], name, vocabulary)
        table.sheets = list(sheets)
    else:
        raise refusal("file_kind_unknown", kinds="CSV, TSV, XLSX, XLS, ODS, GPKG, SHP, GeoJSON")
    table.notes += notes
    return table


def is_blank(cell: Any) -> bool:
    return cell is None or cell != cell or (isinstance(cell, str) and not cell.strip())


def _is_filled(row: list[Any]) -> bool:
    return not all(map(is_blank, row))


def _best_sheet(
    sheets: dict[str, Any], wanted: str | None, vocabulary: Vocabulary, notes: list[Finding]
) -> str:
    """Beside a sheet of notes, the one with known headers is meant. Between two such, ask."""
    if not sheets:
        raise refusal("no_rows")
    likely = [name for name, rows in sheets.items() if _find_header(rows, vocabulary)[1] > 1]
    likely = [name for name in likely if folded(name) in vocabulary.sheet_names] or likely
    if wanted is None and len(sheets) > 1 and len(likely) == 1:
        others = names_of([name for name in sheets if name != likely[0]])
        notes.append(finding("other_sheets_ignored", "sheet", name=likely[0], names=others))
        return likely[0]
    return choose_sheet(list(sheets), wanted)


def _find_header(rows: list[list[Any]], vocabulary: Vocabulary) -> tuple[int, int]:
    """The header's index, and how many of its names are known."""
    filled = ((index, row) for index, row in enumerate(rows) if _is_filled(row))
    candidates = [(i, row[:MAX_COLUMNS]) for i, row in islice(filled, _ROWS_SEARCHED_FOR_A_HEADER)]
    if not candidates:
        raise refusal("no_rows")
    known = {index: sum(map(vocabulary.knows, set(map(str, row)))) for index, row in candidates}
    widths = {index: sum(not is_blank(cell) for cell in row) for index, row in candidates}
    # A title or a "name: value" line is narrower than the table under it.
    wide = [index for index in widths if widths[index] > 0.5 * max(widths.values())]
    best = max(wide, key=lambda index: (known[index], -index))
    return (best, known[best]) if known[best] > 1 else (wide[0], known[wide[0]])


def _from_rows(rows: list[list[Any]], sheet: str, vocabulary: Vocabulary) -> Table:
    start = _find_header(rows, vocabulary)[0]
    heading = rows[start]
    numbers = [
        n
        for n in range(start + 2, len(rows) + 1)
        if _is_filled(rows[n - 1]) and rows[n - 1] != heading
    ]
    body = [rows[n - 1] for n in numbers]
    if not body:
        raise refusal("no_rows")
    table, width = Table([], [], numbers, sheet), len(heading)
    short = [n for n, row in zip(numbers, body, strict=True) if len(row) < width]
    if short and len(short) < len(body):
        table.notes.append(Finding("rows_too_short", params={"count": len(short)}, row=short[0]))
    for number, row in zip(numbers, body, strict=True):
        if len(row) > width:
            if _is_filled(row[width:]):
                table.faults.append(Finding("row_too_long", row=number))
            del row[width:]
    if sum(not is_blank(cell) for cell in heading) > MAX_COLUMNS:
        raise refusal("too_many_columns", limit=MAX_COLUMNS)

    columns = zip_longest(*body, fillvalue="")
    for index, (title, cells) in enumerate(zip_longest(heading, columns)):
        if not is_blank(title) or (cells and _is_filled(list(cells))):
            letters = _letters(index)
            name = f"({letters})" if is_blank(title) else " ".join(cell_text(title).split())
            table.header.append(f"{name} ({letters})" if name in table.header else name)
            table.letters.append(letters)
            table.columns.append(list(cells or [""] * len(body)))
    if len(table.faults) == len(body):
        raise InvalidInput(table.faults)
    return table


def cell_text(cell: Any) -> str:
    """
    >>> cell_text(2294.0), cell_text(" 007 "), cell_text(0.5)
    ('2294', '007', '0.5')
    """
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    return str(cell).strip()


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
