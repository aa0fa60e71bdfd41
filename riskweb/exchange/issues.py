"""Faults and warnings that point into a user's file, or at the option that settles them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from simulations.validation.faults import (
    Fault,
    FaultDict,
    InvalidInput,
    escape_and_truncate,
    format_first_names,
)

FLAGS = {
    "sheet": "--sheet NAME",
    "encoding": "--encoding NAME",
    "decimal": "--decimal point|comma",
    "columns": "--map FIELD=COLUMN",
    "fixed": "--set FIELD=VALUE",
    "type": "--type TYPE",
    "codes": "--code VALUE=MEANING",
    "rows": "--skip-row N or --keep-row N",
    "hazard": "--hazard ID",
    "variant": "--variant ID",
    "crs": "--crs EPSG:CODE",
    "swap_axes": "--swap-axes",
    "values": "--values measured|codes",
    "return_period": "--return-period T or --period-field F",
    "class_field": "--class-field F",
    "period_field": "--period-field F",
    "source_field": "--source-field F",
    "perimeter": "--perimeter FILE",
    "band": "--band N",
    "nodata": "--nodata VALUE",
    "nodata_means": "--nodata-means unreached|unknown",
    "buffer_m": "--buffer METRES",
    "date_order": "--date-order day_first|month_first",
    "absent_hours": "--absent-hours dry|missing",
    "unit": "--unit UNIT",
    "units": "--unit FIELD=UNIT",
    "ignore": "--map FIELD=COLUMN or --ignore COLUMN",
    "where": "--where COLUMN=VALUE",
    "hidden_rows": "--hidden-rows keep|skip",
}
"""How the command line sets each option."""


class FileIssueDict(FaultDict):
    """A `FileIssue` as plain data."""

    option: str
    sheet: str
    row: int | None
    column: str
    listed: list[str]


@dataclass(frozen=True)
class FileIssue(Fault):
    """A fault or warning with its file, sheet, row and column, and the option that answers it."""

    option: str = ""
    """The key in `FLAGS` of the form field or flag that answers it."""
    file: str = ""
    sheet: str = ""
    row: int | None = None
    column: str = ""
    listed: Sequence[str] = ()
    """All the ids that the message gives only the first few of."""

    def __str__(self) -> str:
        steps = [
            escape_and_truncate(self.file),
            self.sheet and f'sheet "{escape_and_truncate(self.sheet)}"',
            self.row and f"row {self.row}",
            self.column and f"column {escape_and_truncate(self.column)}",
        ]
        where = ", ".join(str(step) for step in steps if step)
        where += f' ("{self.item}")' if where and self.item else ""
        flag = f" [{FLAGS[self.option]}]" if self.option else ""
        return (f"{where}: " if where else "") + self.message() + flag

    def as_dict(self) -> FileIssueDict:
        return {
            **super().as_dict(),
            "option": self.option,
            "sheet": self.sheet,
            "row": self.row,
            "column": self.column,
            "listed": list(self.listed),
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "FileIssue":
        return cls(**{key: value for key, value in data.items() if key not in ("message", "place")})

    @classmethod
    def of(cls, fault: Fault, **where: Any) -> "FileIssue":
        """The fault as a `FileIssue`, with the fields in `where` set."""
        if isinstance(fault, FileIssue):
            return replace(fault, **where)
        return replace(cls(fault.code, (), fault.params, fault.item), **where)


def file_issue(code: str, option: str = "", **params: Any) -> FileIssue:
    """An issue with that message code and parameters, which `option` would answer."""
    return FileIssue(code, params=params, option=option)


def file_error(code: str, option: str = "", **params: Any) -> InvalidInput:
    """The exception to raise for a single `file_issue`."""
    return InvalidInput([file_issue(code, option, **params)])


def issues_for_ids(code: str, ids: Sequence[str], option: str = "", **more: Any) -> list[FileIssue]:
    """A list with one issue that names all the ids, or an empty list if there are no ids."""
    params = {"objects": format_first_names(list(ids[:6])), "count": len(ids), **more}
    return [FileIssue(code, params=params, option=option, listed=ids)] if ids else []


def format_names(names: Sequence[Any], limit: int = 30) -> str:
    """The first `limit` names, escaped and joined for a message."""
    return format_first_names(
        [escape_and_truncate(str(name)) for name in names[: limit + 1]], limit
    )
