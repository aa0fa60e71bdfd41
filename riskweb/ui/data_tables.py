"""Tables as data, unrounded. Pages, the PDF and the workbook each show them their own way."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, NamedTuple, Self

from riskweb import formatting
from riskweb.ui import labels

Format = Literal[
    "text", "money", "cents", "figure", "rough", "scientific", "ratio", "percent", "rate"
]

_CENTS_BELOW = 1000
_SHOW: dict[Format, Callable[[Any], str]] = {
    "text": str,
    "cents": formatting.fixed,
    "figure": formatting.significant,
    "scientific": formatting.scientific,
    "rough": partial(formatting.significant, digits=3),
    "rate": formatting.rate,
    "ratio": formatting.ratio,
    "percent": formatting.percent,
}


class Column(NamedTuple):
    """The heading of a table's column, and how its cells are printed."""

    label: str
    format: Format = "text"
    unit: str = ""
    key: str = ""
    """For the formulas that refer to it."""

    @property
    def is_number(self) -> bool:
        return self.format != "text"


@dataclass
class DataTable:
    """A titled table of unrounded values. A cell of any column may also be text, or None."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    total: Sequence[Any] | None = None

    @classmethod
    def from_records(
        cls,
        title: str,
        columns: Mapping[str, Column],
        records: Iterable[Mapping[str, Any]],
        total: Sequence[Any] | None = None,
    ) -> Self:
        """A row for each record, and a column for each of its keys that `columns` names."""
        rows = [[record.get(key) for key in columns] for record in records]
        return cls(title, list(columns.values()), rows, total)

    def shown(self) -> list[list[tuple[Column, str]]]:
        """The rows as text, each cell with its column."""
        by_column = zip(self.columns, zip(*self.rows, strict=True), strict=False)
        texts = [cell_texts(cells, column.format) for column, cells in by_column]
        return [list(zip(self.columns, row, strict=True)) for row in zip(*texts, strict=True)]

    def shown_total(self) -> list[tuple[Column, str]]:
        cells = zip(self.columns, self.total or (), strict=False)
        return [(column, cell_texts([cell], column.format)[0]) for column, cell in cells]


def field(key: str, format: Format = "figure", unit: str = "") -> Column:
    """The column for a key of the project file."""
    return Column(str(labels.FIELDS[key]), format, unit, key)


def cell_texts(cells: Sequence[Any], format: Format) -> list[str]:
    """The cells of one column as text."""
    show = _SHOW.get(format) or _money_format(cells)
    texts = {cell: cell if isinstance(cell, str) else show(cell) for cell in set(cells) - {None}}
    return [texts.get(cell, "") for cell in cells]


def _money_format(cells: Sequence[Any]) -> Callable[[float], str]:
    """Cents only in a column of small amounts, and nothing rounded down to 0."""
    largest = max((abs(cell) for cell in cells if isinstance(cell, int | float)), default=0)
    places, least = (2, 0.01) if 0 < largest < _CENTS_BELOW else (0, 1)

    def show(amount: float) -> str:
        return (
            f"< {formatting.fixed(least, places)}"
            if 0 < amount < least / 2
            else formatting.fixed(amount, places)
        )

    return show
