"""A table's cells as they come from a file: texts, numbers, dates or nothing."""

from collections.abc import Iterable
from typing import Any


def is_blank(cell: Any) -> bool:
    """Whether the cell is None, NaN or only white space."""
    return cell is None or cell != cell or (isinstance(cell, str) and not cell.strip())


def is_filled(cells: Iterable[Any]) -> bool:
    """Whether any of the cells is not blank."""
    return not all(map(is_blank, cells))


def cell_text(cell: Any) -> str:
    """The cell as trimmed text, with no ".0" after a whole number.

    >>> cell_text(2294.0), cell_text(" 007 "), cell_text(0.5)
    ('2294', '007', '0.5')
    """
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    return str(cell).strip()
