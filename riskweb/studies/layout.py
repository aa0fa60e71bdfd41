"""A study's inputs in words. Form, table upload, report and history all follow this."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from django_stubs_ext import StrOrPromise

from riskweb.exchange.tables.records.rows import ColumnType
from simulations.validation.paths import JsonDict, KeyPath

ValueGetter = Callable[[str], Any]
"""What the choice at a path stands at."""

CURRENCY = "¤"
"""In a unit, it stands for the study's."""


TableType = Literal[
    "rows", "rain", "buildings", "footprints", "points", "claims", "areas", "hail", "rainfall"
]
"""All but rows are uploaded only. From buildings on, they are the datasets of a portfolio."""


def parse_path(path: str) -> KeyPath:
    return tuple(int(step) if step.isdigit() else step for step in path.split("."))


def get_at(node: Any, place: KeyPath) -> Any:
    for step in place:
        try:
            node = node[step]
        except (LookupError, TypeError):
            return None
    return node


def with_value(node: Any, place: KeyPath, value: Any) -> Any:
    """A copy that shares all else. None removes the key, or the entry of a list."""
    if isinstance(at := place[0], int):
        entries = list(node or ())
        entries += [{}] * (at + 1 - len(entries))
        entries[at] = with_value(entries[at], place[1:], value) if place[1:] else value
        return [entry for entry in entries if entry is not None]
    copy, key = dict(node) if isinstance(node, dict) else {}, str(place[0])
    copy[key] = with_value(copy.get(key), place[1:], value) if place[1:] else value
    return {name: held for name, held in copy.items() if held is not None or name != key}


@dataclass(frozen=True)
class FieldSpec:
    path: str
    """With dots. In a table, the column's key."""
    label: StrOrPromise
    unit: StrOrPromise = ""
    hint: StrOrPromise = ""
    holds: ColumnType | Literal["prose"] = "number"
    choices: Mapping[str, StrOrPromise] = field(default_factory=dict)
    needed: bool | None = None
    """By default, as the input rules say."""
    size: str | None = None
    names: Sequence[str] = ()
    """Other headers that mean it in an uploaded table."""
    is_summed: bool = False


@dataclass(frozen=True)
class FieldRow:
    values: Sequence[FieldSpec]
    title: StrOrPromise = ""
    clears: Sequence[str] = ()
    """Paths that must be empty, as the choices now stand."""
    optional: str = ""
    """The path of a group that is left out once all its values are."""


@dataclass(frozen=True)
class TableSpec:
    key: str
    """In addresses and on the command line."""
    path: str
    title: StrOrPromise
    hint: StrOrPromise
    columns: Sequence[FieldSpec]
    others_in: str | None = None
    """The key under which an uploaded table's further columns go."""
    sort: TableType = "rows"
    is_locked: bool = False
    """Shown, but edited elsewhere."""

    @property
    def is_dataset(self) -> bool:
        return self.sort not in ("rows", "rain")

    @property
    def takes_more(self) -> bool:
        """Whether an upload can add to it."""
        return self.sort in ("buildings", "footprints")

    @property
    def is_raster(self) -> bool:
        return self.sort in ("hail", "rainfall")


@dataclass(frozen=True)
class CopyButton:
    """A button that fetches something from another study or a project."""

    what: Literal["frequency", "return-periods"]
    label: StrOrPromise
    note: StrOrPromise = ""


SectionPart = FieldRow | TableSpec | CopyButton


@dataclass(frozen=True)
class SectionSpec:
    title: StrOrPromise
    parts: Sequence[SectionPart]
    intro: StrOrPromise = ""


def parts_of(sections: Sequence[SectionSpec]) -> Iterator[SectionPart]:
    return (part for section in sections for part in section.parts)


def tables_of(sections: Sequence[SectionSpec]) -> dict[str, TableSpec]:
    return {part.key: part for part in parts_of(sections) if isinstance(part, TableSpec)}


def stored_choices(document: JsonDict) -> ValueGetter:
    return lambda path: get_at(document, parse_path(path))
