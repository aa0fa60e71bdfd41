"""A table's columns by what they mean, read as text or numbers, with faults by cell."""

import datetime
import re
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, TypeVar

from riskweb.exchange.exporters.formula_guard import unescape_formula
from riskweb.exchange.issues import FileIssue, file_error, file_issue, format_names, issues_for_ids
from riskweb.exchange.options import Options
from riskweb.exchange.parsing.numbers import disambiguate
from riskweb.exchange.tables import number_text
from riskweb.exchange.tables.cells import cell_text, is_blank
from riskweb.exchange.tables.column_units import ColumnUnit
from riskweb.exchange.tables.mapping import doubtful_columns, find_column, guess_columns
from riskweb.exchange.tables.number_reader import NumberReader
from riskweb.exchange.tables.sheets import MergedPart, SpreadsheetError
from riskweb.exchange.tables.table import Table
from riskweb.exchange.tables.vocabulary import (
    TEXT_FIELDS,
    Vocabulary,
    header_period,
    period_field,
)
from riskweb.exchange.units.quantities import Quantity
from simulations.validation.faults import Fault, InvalidInput, escape_and_truncate

T = TypeVar("T")

_WHOLE_WITH_POINT = re.compile(r"(0|[1-9]\d*)[.,]0")
_SHOWN_ERROR = re.compile(
    r"#(N/A|NV|REF!|BEZUG!|VALUE!|WERT!|VALEUR!|VALORE!|DIV/0!|NAME\?|NOM\?|NOME\?)|Err:\d+"
)


class Columns:
    """A table with its columns matched to fields, which collects faults as they are read.

    `index` maps each field to its column, and `fixed` to the value that the user gave for all rows.
    Rows count from 0, and those in `dropped` are left out. Read fields with `texts`, `ids` or
    `numbers`, which give one value for every row, dropped or not. Report faults with `blame`, and
    call `finish` to raise them all at once. Warnings collect in `notes`.
    """

    def __init__(
        self, table: Table, vocabulary: Vocabulary, options: Options, currency: str | None = None
    ) -> None:
        self.table, self.options, self.currency = table, options, currency
        self.vocabulary, self.count = vocabulary, len(table.row_numbers)
        self.progress: Callable[[float], None] = lambda share: None
        self.general_faults: list[FileIssue] = []
        skipped = set(options.skip_rows)
        self.dropped = {row for row, number in enumerate(table.row_numbers) if number in skipped}
        self.notes = [
            note
            for note in table.notes
            if note.row not in skipped or note.params.get("count", 1) > 1
        ]
        if self.dropped:
            self.notes.append(file_issue("rows_skipped", count=len(self.dropped)))
        self._cell_faults: dict[tuple[int, str], list[FileIssue]] = {}
        self._readers: dict[tuple[str, Quantity | None], NumberReader] = {}
        self.fixed, self._units = (
            {f: text for name, text in given.items() if (f := self._field(name, option))}
            for option, given in (("fixed", options.fixed), ("units", options.units))
        )
        self._chosen = {
            field: find_column(table, column, "columns", self.general_faults) if column else None
            for name, column in options.columns.items()
            if (field := self._field(name, "columns"))
        }
        named = (find_column(table, name, "ignore", self.general_faults) for name in options.ignore)
        self.explained = {index for index in named if index is not None}
        """The columns that hold no field, and need no question."""
        self.index = guess_columns(
            table, vocabulary, self._chosen, self.explained, self.general_faults
        )
        self.choices: dict[int, list[str]] = {}
        """By column, the values whose rows are read, where the user may choose among them."""
        for row in set(table.note_rows) - self.dropped:
            if table.row_numbers[row] not in options.keep_rows:
                self.dropped.add(row)
                self.notes.append(self._locate(file_issue("note_row_skipped"), row, ""))
        self._handle_hidden_rows()
        for name, values in options.where.items():
            if (index := find_column(table, name, "where", self.general_faults)) is not None:
                self._keep_named(index, values)

    def has(self, field: str) -> bool:
        """Whether the field has a column, or a value for all rows."""
        return field in self.index or field in self.fixed

    def is_given(self, row: int, field: str) -> bool:
        """Whether the file itself has something in the cell."""
        return field in self.index and not is_blank(self.table.columns[self.index[field]][row])

    def is_guessed(self, field: str) -> bool:
        """Whether the field's column was found by its header, and not named by the user."""
        return field in self.index and field not in self._chosen

    def cell(self, row: int, field: str) -> Any:
        """The cell as the file has it, or None if it is blank or the field has no column."""
        return self.table.columns[self.index[field]][row] if self.is_given(row, field) else None

    @property
    def period_fields(self) -> dict[float, str]:
        """The fields such as "T30" that hold intensities, by return period, ascending."""
        named = (*self.index, *self.fixed)
        return dict(sorted((years, field) for field in named if (years := header_period(field))))

    @property
    def unused(self) -> list[int]:
        """The columns that hold no field, and that the user has not said anything about."""
        taken = {*self.index.values(), *self.explained, *self.choices}
        return [index for index in range(len(self.table.header)) if index not in taken]

    @property
    def fields_with_units(self) -> list[str]:
        """The fields whose columns have been read as quantities."""
        read = (field for (field, _), reader in self._readers.items() if reader.has_read_a_quantity)
        return [field for field in dict.fromkeys(read) if field in self.index]

    def rows(self) -> Iterable[int]:
        """The indices of the rows that are not dropped."""
        return (row for row in range(self.count) if row not in self.dropped)

    def rows_with_progress(self) -> Iterable[int]:
        for row in self.rows():
            if row % 1000 == 0:
                self.progress(row / self.count)
            yield row

    def labels(self, index: int) -> list[str]:
        """A column's cells as the texts that rows are chosen by."""
        return ["" if is_blank(cell) else cell_text(cell) for cell in self.table.columns[index]]

    def keep_only(self, index: int, values: Iterable[str]) -> None:
        """Leaves out the rows that have another value in that column, and says so."""
        self.choices[index], labels = list(values), self.labels(index)
        kept = set(self.choices[index])
        if others := [row for row in self.rows() if labels[row] not in kept]:
            self.dropped.update(others)
            names = format_names(list(dict.fromkeys(labels[row] for row in others)), 10)
            name = self.table.header[index]
            self.notes.append(
                file_issue("rows_not_chosen", "where", name=name, names=names, count=len(others))
            )

    def texts(self, field: str) -> list[str | None]:
        """The field's cells as text, on one line unless it is a departure's reason."""
        is_layer = self.table.geometries is not None

        def text(cell: Any) -> str:
            written = cell_text(cell)
            lines = (written if is_layer else unescape_formula(written).lstrip()).splitlines()
            return (
                "\n".join(lines)
                if field == "departure_reason"
                else " ".join(lines).replace("\t", " ")
            )

        return self.read(field, text)

    def ids(self, field: str) -> list[str | None]:
        """The field's cells as ids: 2294.0, 2316.0, … give 2294, 2316, … if all are whole."""
        ids = self.texts(field)
        others = (text for text in ids if text and not _WHOLE_WITH_POINT.fullmatch(text))
        if any(re.fullmatch(r"\d+[.,]\d+", text) for text in others):
            return ids
        return [text[:-2] if text and _WHOLE_WITH_POINT.fullmatch(text) else text for text in ids]

    def numbers(self, field: str, quantity: Quantity | None) -> list[float | None]:
        """The field's numbers, converted to the quantity's unit. Coordinates have no quantity."""
        return self.read(field, self.number_reader(field, quantity))

    def number_reader(self, field: str, quantity: Quantity | None) -> NumberReader:
        """The reader of the field's numbers, made once so that its faults are reported once."""
        if (field, quantity) not in self._readers:
            is_intensity = field in ("intensity", "magnitude") or header_period(field)
            stated = self._units.get(field, self.options.unit if is_intensity else None)
            self._readers[field, quantity] = NumberReader(
                self.table,
                self.index.get(field),
                ColumnUnit(quantity, self.currency, stated) if quantity else None,
                is_name=lambda name: self.vocabulary.is_name_of(name, field),
                table_mark=lambda: self._mark,
                is_mark_stated=self.options.decimal is not None,
            )
        return self._readers[field, quantity]

    def read(
        self, field: str, convert: Callable[[Any], T], *, takes_dates: bool = False
    ) -> list[T | None]:
        """The field's cells, each distinct one converted once. A faulty cell gives None.

        An empty cell gives the value for all rows, or None if there is none.
        """
        fallback: Any = None
        if field in self.fixed:
            try:
                convert_fixed = convert.read_fixed if isinstance(convert, NumberReader) else convert
                fallback = convert_fixed(_fixed_text(self.fixed[field], field))
            except InvalidInput as error:
                self.general_faults += [
                    FileIssue.of(f, option="fixed", column=f'"{field}"') for f in error.faults
                ]
                self._cell_faults[-1, field] = []
        if field not in self.index:
            return [fallback] * self.count
        known: dict[Any, Any] = {}
        values = []
        for row, cell in enumerate(self.table.columns[self.index[field]]):
            # True and 1 are equal as keys, and so are an error and its text.
            is_plain = type(cell) in (str, float)
            key = cell if is_plain else (type(cell), str(cell), getattr(cell, "shown_as", None))
            if key not in known:
                try:
                    known[key] = (
                        fallback
                        if is_blank(_require_plain_value(cell, takes_dates))
                        else convert(cell)
                    )
                except InvalidInput as error:
                    known[key] = error
            value = known[key]
            if isinstance(value, InvalidInput):
                self.blame(row, field, *value.faults)
            values.append(None if isinstance(value, InvalidInput) else value)
        return values

    def blame(self, row: int, field: str, *faults: Fault, item: str | None = None) -> None:
        """Records faults of a cell, unless it has some already, from which these would follow."""
        if (-1, field) not in self._cell_faults:
            located = [self._locate(FileIssue.of(fault, item=item), row, field) for fault in faults]
            self._cell_faults.setdefault((row, field), located)

    def blame_column(self, field: str, fault: Fault) -> None:
        """Records a fault of the field's whole column."""
        self.general_faults.append(self._locate(FileIssue.of(fault), None, field))

    def label(self, field: str) -> str:
        """How messages name the field's column."""
        if field in self.index:
            return self.table.column_label(self.index[field])
        return field and f'"{field}"'

    def question_row(self, row: int, question: FileIssue) -> None:
        """Records a question about a row, and drops the row so that its cells raise no faults."""
        self.general_faults.append(self._locate(question, row, ""))
        self.dropped.add(row)

    def is_faulty(self, row: int, field: str) -> bool:
        return (row, field) in self._cell_faults

    def note(self, row: int, code: str) -> None:
        """Records a warning about a row."""
        self.notes.append(self._locate(FileIssue(code), row, ""))

    def raise_faults(self) -> None:
        """Raises `InvalidInput` with all that has been found so far, if anything."""
        overlong = {fault.row for fault in self.table.faults}
        in_cells = [
            fault
            for (row, _), faults in sorted(self._cell_faults.items(), key=lambda pair: pair[0][0])
            if row not in self.dropped
            for fault in faults
            if fault.row not in overlong
        ]
        in_rows = [fault for fault in self.table.faults if fault.row not in self.options.skip_rows]
        in_units = self._reader_issues(lambda reader: reader.faults)
        if faults := [*self.general_faults, *in_units, *in_rows, *in_cells]:
            raise InvalidInput(faults)

    def finish(self) -> None:
        """Once all fields are read: asks about the other columns, and raises every fault."""
        settled = {*self._chosen}
        settled |= {
            f for f in self.index if any(f == g.params.get("field") for g in self.general_faults)
        }
        self.general_faults += doubtful_columns(
            self.table, self.vocabulary, self.index, settled, self.unused, self.currency
        )
        self.raise_faults()
        self.notes += self._reader_issues(lambda reader: reader.notes)
        used = {*self.index.values(), *self.choices}
        if ignored := [name for index, name in enumerate(self.table.header) if index not in used]:
            self.notes.append(
                file_issue("columns_ignored", "columns", names=format_names(ignored, 100))
            )

    def _reader_issues(self, select: Callable[[NumberReader], list[FileIssue]]) -> list[FileIssue]:
        return [
            self._locate(issue, None, field)
            for (field, _quantity), reader in self._readers.items()
            for issue in select(reader)
        ]

    def _locate(self, issue: FileIssue, row: int | None, field: str) -> FileIssue:
        number = None if row is None else self.table.row_numbers[row]
        if issue.option == "units":
            issue = FileIssue.of(issue, params={**issue.params, "field": field})
        return FileIssue.of(issue, sheet=self.table.sheet, row=number, column=self.label(field))

    @cached_property
    def _mark(self) -> number_text.TableMark:
        cells = {
            cell
            for field, index in self.index.items()
            if field not in TEXT_FIELDS | self.vocabulary.text_fields
            for cell in self.table.columns[index]
            if isinstance(cell, str) and not cell.isdigit()
        }
        return self.options.decimal or number_text.detect_decimal_mark(cells)

    def _field(self, name: str, option: str) -> str | None:
        name = name.removeprefix("traffic.")
        if name in self.vocabulary.fields:
            return name
        if self.vocabulary.has_period_columns and (years := header_period(name)):
            return period_field(years)
        known = format_names(list(self.vocabulary.fields))
        self.general_faults.append(
            file_issue("unknown_field", option, name=escape_and_truncate(name), names=known)
        )
        return None

    def _handle_hidden_rows(self) -> None:
        """Skips hidden rows or asks about them: a filter may have been left on by chance."""
        hidden = [row for row in self.table.hidden_rows if row not in self.dropped]
        numbers, answer = (
            [str(self.table.row_numbers[row]) for row in hidden],
            self.options.hidden_rows,
        )
        if answer is None:
            self.general_faults += issues_for_ids("rows_hidden", numbers, "hidden_rows")
        elif answer == "skip":
            self.dropped.update(hidden)
            self.notes += issues_for_ids("hidden_rows_skipped", numbers, "hidden_rows")

    def _keep_named(self, index: int, values: list[str]) -> None:
        present = list(dict.fromkeys(self.labels(index)))
        name, names = self.table.header[index], format_names(present)
        self.general_faults += [
            file_issue(
                "value_not_in_column",
                "where",
                name=name,
                value=escape_and_truncate(value),
                names=names,
            )
            for value in values
            if value not in present
        ]
        self.keep_only(index, values)


def _require_plain_value(cell: Any, takes_dates: bool) -> Any:
    if isinstance(cell, MergedPart):
        raise file_error("merged_cell")
    if isinstance(cell, SpreadsheetError) or (
        isinstance(cell, str) and cell[:1] in "#E" and _SHOWN_ERROR.fullmatch(cell)
    ):
        raise file_error("spreadsheet_error", given=escape_and_truncate(cell))
    is_date = isinstance(cell, datetime.date)
    if isinstance(cell, datetime.time | datetime.timedelta) or (is_date and not takes_dates):
        raise file_error("date_in_cell", given=str(cell))
    return cell


def _fixed_text(text: str, field: str) -> str:
    """A value for all rows, written so that the file's decimal mark cannot make 1234 of 1.234."""
    return text if field in TEXT_FIELDS or "," in text else disambiguate(text)
