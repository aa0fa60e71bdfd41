"""Which column holds which field, and which of the other columns must be asked about."""

import datetime
import re
from collections.abc import Collection, Iterator, Mapping
from itertools import islice
from typing import Any

from riskweb.exchange.issues import FileIssue, file_issue, format_names
from riskweb.exchange.parsing.class_names import normalise_text, read_class
from riskweb.exchange.tables.cells import cell_text, is_blank
from riskweb.exchange.tables.table import Table
from riskweb.exchange.tables.vocabulary import (
    CURRENCY_HEADERS,
    UNIT_HEADERS,
    Vocabulary,
    header_period,
)
from riskweb.exchange.units import parsing
from riskweb.exchange.units.labels import header_unit, title_units
from riskweb.exchange.units.parsing import read_unit
from riskweb.exchange.units.quantities import MONEY
from simulations.validation.faults import escape_and_truncate

_CELLS_SAMPLED = 200
_FIGURE = re.compile(r"\D{0,5}\d[\d.,'’\s/:-]*\D{0,5}")
_SCALED = re.compile(r"(?i)\b(in|en) (1\W?000|tausend|tsd|mio|mill|migl|thous|[ktm](chf|fr|eur|€))")
_SCENARIO = re.compile(r"\b(e?hq|t|tr|rp|ik) ?(\d|extrem)|^ehq$|\baep\b|^(>|≥) ?\d|\d\+$|^extrem")


def find_column(table: Table, name: str, option: str, faults: list[FileIssue]) -> int | None:
    """The index of the column that the user has named, or None with a fault added."""
    header = table.header
    matches = [i for i, text in enumerate(header) if text == name] or [
        i for i, text in enumerate(header) if normalise_text(text) == normalise_text(name)
    ]
    if not matches:
        faults.append(
            file_issue(
                "unknown_column", option, name=escape_and_truncate(name), names=format_names(header)
            )
        )
    return matches[0] if matches else None


def guess_columns(
    table: Table,
    vocabulary: Vocabulary,
    chosen: Mapping[str, int | None],
    ignored: Collection[int],
    faults: list[FileIssue],
) -> dict[str, int]:
    """The column of each field: the user's choice, or else the one whose header names it."""
    guesses: dict[str, list[tuple[int, int]]] = {}
    for index, name in enumerate(table.header):
        is_free = index not in chosen.values() and index not in ignored
        if is_free and (match := vocabulary.match(name)) and match[0] not in chosen:
            guesses.setdefault(match[0], []).append((match[1], index))
    mapping = {field: index for field, index in chosen.items() if index is not None}
    for field, candidates in guesses.items():
        (rank, best), *others = sorted(candidates)
        mapping[field] = best
        if others and others[0][0] == rank:
            names = format_names([table.header[best], table.header[others[0][1]]])
            faults.append(file_issue("column_twice", "columns", names=names, field=field))
    return mapping


def _sample_cells(table: Table, index: int) -> list[Any]:
    """The first few cells of a column that are filled, less the notes under the table."""
    cells = (
        cell
        for row, cell in enumerate(table.columns[index])
        if not is_blank(cell) and row not in table.note_rows
    )
    return list(islice(cells, _CELLS_SAMPLED))


def doubtful_columns(
    table: Table,
    vocabulary: Vocabulary,
    mapping: Mapping[str, int],
    settled: Collection[str],
    unused: Collection[int],
    currency: str | None,
) -> Iterator[FileIssue]:
    """A question on each unused column that looks as if it could change a number.

    `settled` has the fields whose column the user has named.
    """
    # A column that bears a field's own name leaves no doubt, unless it is hidden.
    named = {
        field
        for field, index in mapping.items()
        if normalise_text(table.header[index]) == normalise_text(field)
        and index not in table.hidden_columns
    }
    open_fields = [f for f in vocabulary.figure_fields if f not in settled and f not in named]
    for index in unused:
        header, cells = table.written_header(index), _sample_cells(table, index)
        question: dict[str, Any] = {"name": table.header[index]}
        if not cells:
            continue
        if _changes_units(header, cells, currency):
            yield file_issue("column_holds_units", "ignore", **question)
        elif _holds_intensities(header, cells, vocabulary, mapping):
            yield file_issue("column_holds_intensities", "ignore", **question)
        elif _are_figures(cells) and (
            field := _field_suggested(table, index, vocabulary, mapping, open_fields)
        ):
            yield file_issue("column_may_hold", "ignore", field=field, **question)
        elif _may_matter(header, cells, vocabulary, mapping):
            yield file_issue("column_may_matter", "ignore", **question)


def is_running_number(cells: list[Any]) -> bool:
    """Whether the numbers among the cells run 1, 2, 3 and so on."""
    numbers = [text for text in map(cell_text, cells) if text.isdigit()]
    return len(numbers) > 1 and numbers == list(map(str, range(1, len(numbers) + 1)))


def _are_figures(cells: list[Any]) -> bool:
    figures = [c for c in cells if isinstance(c, datetime.date) or _FIGURE.fullmatch(cell_text(c))]
    return 2 * len(figures) > len(cells)


def _changes_units(header: str, cells: list[Any], currency: str | None) -> bool:
    if normalise_text(header) not in (*UNIT_HEADERS, *CURRENCY_HEADERS):
        remarks = {cell for cell in cells if isinstance(cell, str) and _SCALED.search(cell)}
        return bool(currency) and any(unit.is_sure for r in remarks for unit in title_units(r))
    for text in {cell_text(cell) for cell in cells} - {currency}:
        senses = read_unit(text)
        is_plain = any(
            unit.size == unit.per and (not unit.currencies or currency in unit.currencies)
            for unit in senses
        )
        if not is_plain and (senses or normalise_text(header) in CURRENCY_HEADERS):
            return True
    return False


def _holds_intensities(
    header: str, cells: list[Any], vocabulary: Vocabulary, mapping: Mapping[str, int]
) -> bool:
    """Whether the column is a scenario that its header does not name clearly enough."""
    if not vocabulary.has_period_columns:
        return False
    are_classes = all(read_class(cell_text(cell)) for cell in cells)
    if _SCENARIO.search(normalise_text(header)) and (are_classes or _are_figures(cells)):
        return True
    has_words = any(len(cell_text(cell)) > 2 for cell in cells)
    is_numbered = bool(re.search(r"\d", header)) or any(map(header_period, mapping))
    return are_classes and has_words and is_numbered


def _field_suggested(
    table: Table,
    index: int,
    vocabulary: Vocabulary,
    mapping: Mapping[str, int],
    open_fields: list[str],
) -> str | None:
    header, cells = table.written_header(index), _sample_cells(table, index)
    if (match := vocabulary.match(header)) is not None:
        is_counter = match[0] in mapping and is_running_number(cells)
        return match[0] if match[0] in open_fields and not is_counter else None
    lacking = [f for f in open_fields if f not in mapping or mapping[f] in table.hidden_columns]
    if field := vocabulary.hinted_field(header):
        return field if field in lacking else None
    unit = read_unit(header_unit(header, MONEY, lambda name: False))
    is_money = any(parsing.MONEY in sense.top for sense in unit)
    is_valued = mapping.keys() & {"value", "unit_value"}
    priced = (field for field in lacking if field in vocabulary.money_fields)
    return next(priced, None) if is_money and not is_valued else None


def _may_matter(
    header: str, cells: list[Any], vocabulary: Vocabulary, mapping: Mapping[str, int]
) -> bool:
    if not any(part in normalise_text(header) for part in vocabulary.doubtful):
        return False
    # Words such as "hoch" and "gering" stand for return periods, which another column may give.
    has_periods = "return_period" in mapping or any(map(header_period, mapping))
    tells_periods = "return_period" in vocabulary.fields and len(set(map(cell_text, cells))) > 1
    return _are_figures(cells) or (tells_periods and not has_periods)
