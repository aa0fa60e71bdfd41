"""Turning the cells of one column into numbers in a field's unit."""

import math
import re
from collections.abc import Callable
from functools import cached_property
from typing import Any

from riskweb.exchange.issues import FileIssue, file_error, file_issue
from riskweb.exchange.tables import number_text
from riskweb.exchange.tables.cells import cell_text, is_blank
from riskweb.exchange.tables.column_units import ColumnUnit
from riskweb.exchange.tables.sheets import Format, FormattedNumber
from riskweb.exchange.tables.table import Table
from riskweb.exchange.units.labels import header_unit
from riskweb.exchange.units.parsing import Unit, read_unit
from riskweb.exchange.units.quantities import Conversion, possible_conversions
from simulations.validation.faults import InvalidInput, escape_and_truncate

_NOTHING = {"-", "–", "—"}
_WITH_UNIT = re.compile(r"(?P<number>\D{0,5}\d[\d.,'’ ]*?) ?(?P<unit>[^\W\d].{0,30})")
_FRACTION = re.compile(r"0?[.,]\d+|0|1([.,]0*)?|[\d.]+e-\d+")


def _is_unit_suffix(text: str) -> bool:
    """Whether the text after a number is a unit, as in "30 cm". A bare currency is not."""
    return (
        read_unit(text) not in ([], [Unit()]) and number_text.strip_units(f"1 {text}").digits != "1"
    )


class NumberReader:
    """A callable that turns a cell of one column into a number in the field's unit.

    A faulty cell raises `InvalidInput`, and faults of the whole column collect in `faults`. The
    unit is worked out at the first number, so a column of classes or blanks needs none.
    """

    def __init__(
        self,
        table: Table,
        index: int | None,
        unit: ColumnUnit | None,
        *,
        is_name: Callable[[str], bool],
        table_mark: Callable[[], number_text.TableMark],
        is_mark_stated: bool,
    ) -> None:
        self._cells = [] if index is None else table.columns[index]
        self._header = "" if index is None else table.written_header(index)
        self._table, self._unit, self._is_name = table, unit, is_name
        self._table_mark, self._is_mark_stated = table_mark, is_mark_stated
        self._is_money = bool(unit and unit.quantity.is_money)
        self._is_share = bool(unit and unit.quantity.is_share)
        self._fraction_notes: list[FileIssue] = []
        self.faults: list[FileIssue] = []

    @property
    def notes(self) -> list[FileIssue]:
        return self._fraction_notes or list(self._unit.notes.values() if self._unit else ())

    @property
    def has_read_a_quantity(self) -> bool:
        return self._unit is not None and "conversion" in vars(self)

    @cached_property
    def is_unit_named(self) -> bool:
        """Whether the header or the user names a unit that fits, so that numbers are no codes."""
        if self._unit is None:
            return False
        quantity = self._unit.quantity
        text = self._unit.stated or header_unit(self._header, quantity, self._is_name)
        return bool(possible_conversions(read_unit(text), quantity))

    @cached_property
    def conversion(self) -> Conversion:
        """The conversion from the column's unit, worked out on first use."""
        if self._unit is None:
            return Conversion()
        try:
            self._unit.resolve(self._header, self._table.title_units, self._is_name)
        except InvalidInput as error:
            self._add_faults(error)
        if self._is_share and self._unit.stated is None and self._unit.conversion.factor * 100 == 1:
            self._check_per_cent()
        return Conversion() if self._fraction_notes else self._unit.conversion

    def __call__(self, cell: Any) -> float | None:
        if type(cell) in (int, float) and math.isfinite(cell):
            return self.conversion.apply(cell)
        if isinstance(cell, FormattedNumber):
            return self._read_formatted(cell)
        text = cell_text(cell)
        conversion = self.conversion
        if self._unit and (match := _WITH_UNIT.fullmatch(text)) and _is_unit_suffix(match["unit"]):
            number = FormattedNumber(self._read(match["number"], Conversion()))
            number.shown_as = Format(match["unit"], 0)
            return self._unit.value_of(number)
        return None if text in _NOTHING else self._read(text, conversion)

    def read_fixed(self, text: str) -> float | None:
        """The number that the user gives for all rows. The column's unit does not apply."""
        return None if text.strip() in _NOTHING else self._read(text.strip(), Conversion())

    def _read_formatted(self, cell: FormattedNumber) -> float:
        plain = self.conversion.apply(float(cell))
        try:
            return self._unit.value_of(cell) if self._unit else plain
        except InvalidInput as error:
            self._add_faults(error)
            return plain

    def _read(self, text: str, conversion: Conversion) -> float:
        if text.isascii() and text.isdigit() and len(text) < 16:
            return conversion.apply(int(text))
        figure, currency = number_text.strip_units(text), self._unit and self._unit.currency
        if figure.currency and currency not in (None, figure.currency):
            raise file_error("other_currency", given=figure.currency, currency=currency)
        if (figure.is_percent and not self._is_share) or (figure.currency and not self._is_money):
            raise file_error("not_a_number", given=f'"{escape_and_truncate(text)}"')
        if figure.is_percent:
            return number_text.read_number_text(figure, "either")
        # Shares and degrees are never in the thousands.
        is_small = self._is_share or (
            not self._unit and self._header[:2].casefold() in ("lo", "la", "ln")
        )
        mark = "either" if is_small else self._table_mark()
        if self._is_money and conversion.factor == 1:
            mark = self._money_mark(mark, figure)
        return conversion.apply(number_text.read_number_text(figure, mark))

    def _money_mark(
        self, mark: number_text.TableMark, figure: number_text.NumberText
    ) -> number_text.TableMark:
        """The decimal mark for money, or None to ask.

        Money seldom has three decimals, so other columns are not enough to make 650 of 650.000.
        """
        mark = None if mark == "either" else mark
        looks_round = re.search(r"\.\d00$" if mark == "point" else r",\d00$", figure.digits)
        if not looks_round or self._is_mark_stated or not self._cells:
            return mark
        return mark if self._column_mark == mark else None

    @cached_property
    def _column_mark(self) -> number_text.TableMark:
        return number_text.detect_decimal_mark(
            {cell for cell in self._cells if isinstance(cell, str)}
        )

    def _check_per_cent(self) -> None:
        """Handles a column headed "%" with no value above 1.

        A spreadsheet stores 75 % as 0.75, so numbers are read as fractions. Text is asked about.
        """
        cells = [c for c in self._cells if not (is_blank(c) or isinstance(c, FormattedNumber))]
        if not all(_FRACTION.fullmatch(cell_text(cell)) for cell in cells):
            return
        if any(isinstance(cell, str) and cell.strip("0., ") for cell in cells):
            self.faults.append(file_issue("percent_doubtful", "units"))
        elif any(cells):
            self._fraction_notes.append(file_issue("read_as_fractions", "units"))
        elif self._unit:
            self._unit.notes.clear()

    def _add_faults(self, error: InvalidInput) -> None:
        self.faults += [f for f in map(FileIssue.of, error.faults) if f not in self.faults]
