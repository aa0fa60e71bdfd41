"""A table's columns by what they mean, read as text or numbers, with faults by cell."""

import datetime
import math
import re
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, Literal, TypeVar

from riskweb.exchange.class_names import folded
from riskweb.exchange.files import MergedPart, SpreadsheetError
from riskweb.exchange.findings import Finding, finding, names_of, refusal
from riskweb.exchange.formula_guard import unguarded
from riskweb.exchange.numbers import unmistakable
from riskweb.exchange.options import Options
from riskweb.exchange.tables import figures
from riskweb.exchange.tables.table import Table, cell_text, is_blank
from riskweb.exchange.tables.vocabulary import Vocabulary, header_period, period_field
from simulations.faults import Fault, InvalidInput, printable

T = TypeVar("T")

_TEXT_FIELDS = {
    "id",
    "object",
    "name",
    "type",
    "route",
    "hazard",
    "variant",
    "source",
    "geometry",
    "crs",
    "departure_reason",
}
_NOTHING = {"-", "–", "—"}
_WHOLE_WITH_POINT = re.compile(r"(0|[1-9]\d*)[.,]0")
_FRACTION = re.compile(r"0?[.,]\d+|0|1([.,]0*)?|[\d.]+e-\d+")
_SHOWN_ERROR = re.compile(
    r"#(N/A|NV|REF!|BEZUG!|VALUE!|WERT!|VALEUR!|VALORE!|DIV/0!|NAME\?|NOM\?|NOME\?)|Err:\d+"
)


class Columns:
    def __init__(
        self, table: Table, vocabulary: Vocabulary, options: Options, currency: str | None = None
    ) -> None:
        self.table, self.options, self.currency = table, options, currency
        self.count = len(table.row_numbers)
        self.progress: Callable[[float], None] = lambda share: None
        self.general_faults: list[Finding] = []
        skipped = set(options.skip_rows)
        self.dropped = {row for row, number in enumerate(table.row_numbers) if number in skipped}
        self.notes = [
            note
            for note in table.notes
            if note.row not in skipped or note.params.get("count", 1) > 1
        ]
        if self.dropped:
            self.notes.append(finding("rows_skipped", count=len(self.dropped)))
        self._cell_faults: dict[tuple[int, str], list[Finding]] = {}
        self._vocabulary, self._own_marks = vocabulary, dict[str, str | None]()
        self.fixed = {
            f: text for name, text in options.fixed.items() if (f := self._field(name, "fixed"))
        }
        self.index = self._mapping()

    def has(self, field: str) -> bool:
        return field in self.index or field in self.fixed

    def is_given(self, row: int, field: str) -> bool:
        """Whether the file itself has something in the cell."""
        return field in self.index and not is_blank(self.table.columns[self.index[field]][row])

    def cell(self, row: int, field: str) -> Any:
        return self.table.columns[self.index[field]][row] if self.is_given(row, field) else None

    @property
    def period_fields(self) -> dict[float, str]:
        named = (*self.index, *self.fixed)
        return dict(sorted((years, field) for field in named if (years := header_period(field))))

    def rows(self) -> Iterable[int]:
        return (row for row in range(self.count) if row not in self.dropped)

    def rows_with_progress(self) -> Iterable[int]:
        for row in self.rows():
            if row % 1000 == 0:
                self.progress(row / self.count)
            yield row

    def texts(self, field: str) -> list[str | None]:
        is_layer = self.table.geometries is not None

        def text(cell: Any) -> str:
            written = cell_text(cell)
            lines = (written if is_layer else unguarded(written).lstrip()).splitlines()
            return (
                "\n".join(lines)
                if field == "departure_reason"
                else " ".join(lines).replace("\t", " ")
            )

        return self.read(field, text)

    def ids(self, field: str) -> list[str | None]:
        """A column that a script has turned into 2294.0, 2316.0, … gives 2294, 2316, …"""
        ids = self.texts(field)
        others = (text for text in ids if text and not _WHOLE_WITH_POINT.fullmatch(text))
        if any(re.fullmatch(r"\d+[.,]\d+", text) for text in others):
            return ids
        return [text[:-2] if text and _WHOLE_WITH_POINT.fullmatch(text) else text for text in ids]

    def numbers(self, field: str, unit: str = "") -> list[float | None]:
        """`unit` is "money", "share", "extent", "degrees" or that of a magnitude."""
        return self.read(field, self.number_reader(field, unit))

    def number_reader(self, field: str, unit: str = "") -> Callable[[Any], float | None]:
        header = self.table.header[self.index[field]] if field in self.index else ""
        power = figures.header_power_of_ten(header, unit)
        if unit == "share" and power and self._holds_only_fractions(field):
            power = 0
        if power:
            self.notes.append(
                self._located(finding("unit_applied", factor=f"{10.0**power:g}"), None, field)
            )
        if (
            unit == "money"
            and self.currency
            and figures.header_currency(header) not in (None, self.currency)
        ):
            foreign = finding(
                "other_currency", given=figures.header_currency(header), currency=self.currency
            )
            self.blame_column(field, foreign)

        def number(cell: Any) -> float | None:
            if type(cell) in (int, float) and math.isfinite(cell):
                return figures.scaled(cell, power)
            text = cell_text(cell)
            if text in _NOTHING:
                return None
            if text.isascii() and text.isdigit() and len(text) < 16:
                return figures.scaled(int(text), power)
            figure = figures.undressed(text)
            if figure.currency and self.currency not in (None, figure.currency):
                raise refusal("other_currency", given=figure.currency, currency=self.currency)
            if (figure.is_percent and unit != "share") or (figure.currency and unit != "money"):
                raise refusal("not_a_number", given=f'"{printable(text)}"')
            if unit in ("share", "degrees"):
                # These are never in the thousands.
                return figures.read_figure(figure, "either", power)
            is_money = unit == "money" and not power
            return figures.read_figure(
                figure, self._money_mark(field, figure) if is_money else self._mark, power
            )

        return number

    def _money_mark(self, field: str, figure: figures.Figure) -> figures.Mark | None:
        """Money seldom has three decimals, so 650.000 is not 650 on another column's word."""
        mark = None if self._mark == "either" else self._mark
        looks_round = re.search(r"\.\d00$" if mark == "point" else r",\d00$", figure.digits)
        if not looks_round or self.options.decimal or field not in self.index:
            return mark
        if field not in self._own_marks:
            cells = self.table.columns[self.index[field]]
            self._own_marks[field] = figures.mark_shown_by({c for c in cells if isinstance(c, str)})
        return mark if self._own_marks[field] == mark else None

    def read(self, field: str, convert: Callable[[Any], T]) -> list[T | None]:
        """Each distinct cell is converted once. An empty or faulty one gives None."""
        fallback = None
        if field in self.fixed:
            try:
                fallback = convert(_as_typed(self.fixed[field], field))
            except InvalidInput as error:
                self.general_faults += [
                    Finding.of(f, option="fixed", column=f'"{field}"') for f in error.faults
                ]
                self._cell_faults[-1, field] = []
        if field not in self.index:
            return [fallback] * self.count
        known: dict[Any, Any] = {}
        values = []
        for row, cell in enumerate(self.table.columns[self.index[field]]):
            # True and 1 are equal as keys, and so are an error and its text.
            key = cell if type(cell) in (str, float) else (type(cell), str(cell))
            if key not in known:
                try:
                    known[key] = fallback if is_blank(_checked(cell)) else convert(cell)
                except InvalidInput as error:
                    known[key] = error
            value = known[key]
            if isinstance(value, InvalidInput):
                self.blame(row, field, *value.faults)
            values.append(None if isinstance(value, InvalidInput) else value)
        return values

    def blame(self, row: int, field: str, *faults: Fault, item: str | None = None) -> None:
        """Only the first thing found wrong with a cell counts; the rest would be its echoes."""
        if (-1, field) not in self._cell_faults:
            located = [self._located(Finding.of(fault, item=item), row, field) for fault in faults]
            self._cell_faults.setdefault((row, field), located)

    def blame_column(self, field: str, fault: Fault) -> None:
        self.general_faults.append(self._located(Finding.of(fault), None, field))

    def label(self, field: str) -> str:
        if field in self.index:
            return self.table.column_label(self.index[field])
        return field and f'"{field}"'

    def question_row(self, row: int, question: Finding) -> None:
        """Until it is answered, the row's cells are not judged."""
        self.general_faults.append(self._located(question, row, ""))
        self.dropped.add(row)

    def is_faulty(self, row: int, field: str) -> bool:
        return (row, field) in self._cell_faults

    def note(self, row: int, code: str) -> None:
        self.notes.append(self._located(Finding(code), row, ""))

    def raise_faults(self) -> None:
        overlong = {fault.row for fault in self.table.faults}
        in_cells = [
            fault
            for (row, _), faults in sorted(self._cell_faults.items(), key=lambda pair: pair[0][0])
            if row not in self.dropped
            for fault in faults
            if fault.row not in overlong
        ]
        in_rows = [fault for fault in self.table.faults if fault.row not in self.options.skip_rows]
        if faults := [*self.general_faults, *in_rows, *in_cells]:
            raise InvalidInput(faults)

    def note_ignored(self) -> None:
        used = set(self.index.values())
        if ignored := [name for index, name in enumerate(self.table.header) if index not in used]:
            self.notes.append(finding("columns_ignored", "columns", names=names_of(ignored, 100)))

    def _located(self, found: Finding, row: int | None, field: str) -> Finding:
        number = None if row is None else self.table.row_numbers[row]
        return Finding.of(found, sheet=self.table.sheet, row=number, column=self.label(field))

    @cached_property
    def _mark(self) -> figures.Mark | Literal["either"] | None:
        cells = {
            cell
            for field, index in self.index.items()
            if field not in _TEXT_FIELDS | self._vocabulary.text_fields
            for cell in self.table.columns[index]
            if isinstance(cell, str) and not cell.isdigit()
        }
        return self.options.decimal or figures.mark_shown_by(cells)

    def _holds_only_fractions(self, field: str) -> bool:
        """A spreadsheet stores 75 % as 0.75, whatever its header says. In text it is doubtful."""
        cells = [cell for cell in self.table.columns[self.index[field]] if not is_blank(cell)]
        if not all(_FRACTION.fullmatch(cell_text(cell)) for cell in cells):
            return False
        if any(isinstance(cell, str) and cell.strip("0., ") for cell in cells):
            self.blame_column(field, Fault("percent_doubtful"))
        elif any(cells):
            self.notes.append(self._located(finding("read_as_fractions"), None, field))
        return True

    def _field(self, name: str, option: str) -> str | None:
        name = name.removeprefix("traffic.")
        if name in self._vocabulary.fields:
            return name
        if self._vocabulary.has_period_columns and (years := header_period(name)):
            return period_field(years)
        known = names_of(list(self._vocabulary.fields))
        self.general_faults.append(
            finding("unknown_field", option, name=printable(name), names=known)
        )
        return None

    def _mapping(self) -> dict[str, int]:
        header, chosen = self.table.header, dict[str, int | None]()
        for name, column in self.options.columns.items():
            matches = [i for i, h in enumerate(header) if h == column] or [
                i for i, h in enumerate(header) if folded(h) == folded(column)
            ]
            if column and not matches:
                self.general_faults.append(
                    finding(
                        "unknown_column", "columns", name=printable(column), names=names_of(header)
                    )
                )
            if field := self._field(name, "columns"):
                chosen[field] = matches[0] if column and matches else None
        guesses: dict[str, list[tuple[int, int]]] = {}
        for index, name in enumerate(header):
            if index not in chosen.values() and (found := self._vocabulary.match(name)):
                guesses.setdefault(found[0], []).append((found[1], index))
        for field, candidates in guesses.items():
            (rank, best), *others = sorted(candidates)
            if field not in chosen and others and others[0][0] == rank:
                names = names_of([header[best], header[others[0][1]]])
                self.general_faults.append(
                    finding("column_twice", "columns", names=names, field=field)
                )
            chosen.setdefault(field, best)
        return {field: index for field, index in chosen.items() if index is not None}


def _checked(cell: Any) -> Any:
    if isinstance(cell, MergedPart):
        raise refusal("merged_cell")
    if isinstance(cell, SpreadsheetError) or (
        isinstance(cell, str) and cell[:1] in "#E" and _SHOWN_ERROR.fullmatch(cell)
    ):
        raise refusal("spreadsheet_error", given=printable(cell))
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        raise refusal("date_in_cell", given=str(cell))
    return cell


def _as_typed(text: str, field: str) -> str:
    """A value given for all rows owes nothing to the file's decimal mark: 1.234 is not 1234."""
    return text if field in _TEXT_FIELDS or "," in text else unmistakable(text)
