"""The tables of a report, unrounded. The PDF and the workbook each show them their own way."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from riskweb.ui import labels

Format = Literal["text", "money", "cents", "figure", "scientific", "ratio", "percent", "rate"]


class Column(NamedTuple):
    label: str
    format: Format = "text"
    unit: str = ""
    key: str = ""
    """For the formulas that refer to it."""


@dataclass
class Listing:
    """A cell of any column may also be text, or None."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    total: Sequence[Any] | None = None


def field(key: str, format: Format = "figure", unit: str = "") -> Column:
    """The column for a key of the project file."""
    return Column(str(labels.FIELDS[key]), format, unit, key)
