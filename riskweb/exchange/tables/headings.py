"""Finding a table's header among the rows of a sheet, with the titles around it."""

from itertools import islice, zip_longest
from typing import Any, NamedTuple

from riskweb.exchange.files.input_file import MAX_COLUMNS
from riskweb.exchange.issues import file_error
from riskweb.exchange.parsing.class_names import normalise_text, read_class
from riskweb.exchange.tables.cells import cell_text, is_blank, is_filled
from riskweb.exchange.tables.sheets import MergedPart
from riskweb.exchange.tables.vocabulary import UNIT_HEADERS, Vocabulary, header_period
from riskweb.exchange.units.labels import BRACKETS, title_units
from riskweb.exchange.units.parsing import read_unit

_ROWS_SEARCHED = 30
_NO_UNIT = ("", "-", "–")


class Heading(NamedTuple):
    """A table's column names, and where they stand in the sheet."""

    names: list[str]
    """One for each column; empty where it has none."""
    first: int
    last: int
    """The indices of the one or two rows that it takes up."""


def find_header(rows: list[list[Any]], vocabulary: Vocabulary) -> tuple[int, int]:
    """The index of the row that is most like a header, and how many of its names are known."""
    filled = ((index, row) for index, row in enumerate(rows) if is_filled(row))
    candidates = [(i, row[:MAX_COLUMNS]) for i, row in islice(filled, _ROWS_SEARCHED)]
    if not candidates:
        raise file_error("no_rows")
    known = {index: sum(map(vocabulary.knows, set(map(str, row)))) for index, row in candidates}
    widths = {index: sum(not is_blank(cell) for cell in row) for index, row in candidates}
    # A title or a "name: value" line is narrower than the table under it.
    wide = [index for index in widths if widths[index] > 0.5 * max(widths.values())]
    best = max(wide, key=lambda index: (known[index], -index))
    return (best, known[best]) if known[best] > 1 else (wide[0], known[wide[0]])


def read_heading(rows: list[list[Any]], vocabulary: Vocabulary) -> Heading:
    """The header, joined with a row of groups, names or units above or below it."""
    start = find_header(rows, vocabulary)[0]
    for first in (start, start - 1):
        is_pair = 0 <= first < len(rows) - 1 and len(rows[first]) <= MAX_COLUMNS
        if is_pair and (names := _join_header_rows(rows[first], rows[first + 1], vocabulary)):
            return Heading(names, first, first + 1)
    names = list(map(_name, rows[start]))
    above = list(map(_name, rows[start - 1])) if start else []
    units = [text.strip("[]() ") for text in above if text]
    if len(units) > 1 and all(map(_is_unit, units)):
        pairs = zip_longest(names, above[: len(names)], fillvalue="")
        names = [
            f"{name} ({text.strip('[]() ')})" if name and text else name for name, text in pairs
        ]
        return Heading(names, start - 1, start)
    return Heading(names, start, start)


def titles_above(rows: list[list[Any]], heading: Heading) -> list[str]:
    """The text of each filled row above the header."""
    return list(map(_line, islice(filter(is_filled, rows[: heading.first]), _ROWS_SEARCHED)))


def notes_below(rows: list[list[Any]], heading: Heading) -> dict[int, str]:
    """By index, the last rows that state a unit in a cell or two, and hold no figure or class."""
    notes = {}
    for index in range(max(heading.last + 1, len(rows) - _ROWS_SEARCHED), len(rows)):
        cells = [_name(cell) for cell in rows[index] if not is_blank(cell)]
        is_data = any(cell[0].isdigit() and len(cell.split()) == 1 for cell in cells)
        is_prose = 0 < len(cells) <= 2 and not is_data and not any(map(read_class, cells))
        if is_prose and len((line := " ".join(cells)).split()) > 2 and any(title_units(line)):
            notes[index] = line
    return notes


def remarks_in(rows: list[list[Any]], vocabulary: Vocabulary) -> list[str]:
    """The lines of a sheet that holds notes, or nothing if it holds a table."""
    filled = list(islice(filter(is_filled, rows), _ROWS_SEARCHED + 1))
    is_prose = all(sum(not is_blank(cell) for cell in row) <= 2 for row in filled)
    is_short = len(filled) <= _ROWS_SEARCHED
    is_table = find_header(filled, vocabulary)[1] > 1
    return list(map(_line, filled)) if is_prose and is_short and not is_table else []


def _line(row: list[Any]) -> str:
    return " ".join(filter(None, map(_name, row)))


def _name(cell: Any) -> str:
    return "" if is_blank(cell) else " ".join(cell_text(cell).split())


def _is_unit(text: str) -> bool:
    return not text.replace(".", "").replace(",", "").isdigit() and bool(read_unit(text))


def _join_header_rows(
    upper: list[Any], lower: list[Any], vocabulary: Vocabulary
) -> list[str] | None:
    """The column names that two rows give together, or None if they are not one header."""
    pairs = [(_name(a), _name(b)) for a, b in zip_longest(upper, lower, fillvalue="")]
    first_above, first_below = next((pair for pair in pairs if any(pair)), ("", ""))
    # A row of data begins with its id, and a title does not stand over a gap in the header.
    is_label = normalise_text(first_below) in UNIT_HEADERS or not first_below.strip("-–[]() ")
    if not (is_label and any(vocabulary.knows(above) for above, _below in pairs)):
        return None
    is_merged = any(isinstance(cell, MergedPart) for cell in lower)
    names, group, is_data = [], "", True
    for above, below in pairs:
        group, inside = above or group, below.strip("[]() ")
        if inside in _NO_UNIT or (above, below) == (first_above, first_below):
            names.append(above)
            continue
        is_number = inside.replace(".", "").replace(",", "").isdigit()
        is_unit = _is_unit(inside) or bool(BRACKETS.fullmatch(below))
        # "l" and "m" are classes as well as units.
        is_data &= bool(read_class(below)) and vocabulary.has_period_columns and not is_merged
        if above and is_unit and not header_period(below):
            names.append(f"{above} ({inside})")
        elif vocabulary.knows(below) and len(below) > 1:
            # The group's unit holds for each of its columns.
            names.append(" ".join([below, *(f"({unit.text})" for unit in title_units(group))]))
        elif (is_merged and not is_number) or vocabulary.match(f"{group} {below}"):
            names.append(f"{group} {below}")
        elif vocabulary.match(below) and (is_merged or not is_number):
            names.append(below)
        else:
            return None
    return None if is_data or not is_filled(lower) else names
