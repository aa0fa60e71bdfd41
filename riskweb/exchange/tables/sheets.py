"""A spreadsheet's sheet, with what its cells show beyond their values."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

UNCALCULATED = "a formula that was never calculated"


class MergedPart(str):
    """An empty cell that shows another's value, because the two are merged."""


class SpreadsheetError(str):
    """A cell such as #N/A, which must not pass for an empty one."""


class Format(NamedTuple):
    """A cell's number format: it shows the value × 10^`power_of_ten`, and `unit` beside it."""

    unit: str
    power_of_ten: int


class FormattedNumber(float):
    """A number whose format names a unit, or shows it at another size."""

    __slots__ = ("shown_as",)
    shown_as: Format

    @property
    def shown(self) -> float:
        """The number at the scale at which the spreadsheet displays it."""
        return float(Decimal(repr(float(self))).scaleb(self.shown_as.power_of_ten))


def unit_among(words: str) -> str:
    """The words around a shown number, less the dashes and brackets that only adorn it."""
    return " ".join(words.split()).strip(" .,-–—−+()'’")


@dataclass
class Sheet:
    """A sheet's values, errors, formats and hidden parts. Rows and columns count from 0."""

    rows: list[list[Any]]
    merged: list[list[int]] = field(default_factory=list)
    """Each range as top, left, bottom, right."""
    errors: list[tuple[int, int, str]] = field(default_factory=list)
    formats: list[tuple[int, int, str, int]] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def value(self, row: int, column: int) -> Any:
        return self.rows[row][column] if row < len(self.rows) and column < self.width else ""

    def add_format(self, row: int, column: int, number_format: Format) -> None:
        if type(self.value(row, column)) in (int, float):
            self.formats.append((row, column, *number_format))

    def hide_rows(self, first: int, count: int = 1) -> None:
        self.hidden_rows += range(first, min(first + count, len(self.rows)))

    def hide_columns(self, first: int, count: int = 1) -> None:
        self.hidden_columns += range(first, min(first + count, self.width))

    def mark_cells(self) -> None:
        """Puts the errors, the formats and the parts of merged cells into the rows."""
        shared: dict[tuple[str, int], Format] = {}
        for row, column, unit, power in self.formats:
            number = self.rows[row][column] = FormattedNumber(self.rows[row][column])
            number.shown_as = shared.setdefault((unit, power), Format(unit, power))
        # Rows that hold nothing but errors were not read.
        width = self.width
        self.rows += (
            [""] * width for _ in range(len(self.rows), max(self.errors, default=(-1,))[0] + 1)
        )
        for row, column, text in self.errors:
            if column < width:
                self.rows[row][column] = SpreadsheetError(text)
        for top, left, bottom, right in self.merged:
            if self.value(top, left) != "":
                for cells in self.rows[top : bottom + 1]:
                    part = cells[left : right + 1]
                    cells[left : right + 1] = [MergedPart() if c == "" else c for c in part]
