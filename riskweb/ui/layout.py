"""The layout of a form: sections of rows of fields, each named after its place in a file.

The field `traffic__speed_kmh` stands for `entry["traffic"]["speed_kmh"]`. A layout needs no
request, so reports and the history take their labels from it too.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from django.forms import BoundField

from riskweb.languages import StrOrPromise
from riskweb.ui.fields import EntryField
from simulations.validation.paths import KeyPath, value_at

_SEPARATOR = "__"


def field_name(place: KeyPath) -> str:
    return _SEPARATOR.join(map(str, place))


def field_place(name: str) -> KeyPath:
    """The inverse of `field_name`. A step of digits is a position in a list."""
    return tuple(int(step) if step.isdecimal() else step for step in name.split(_SEPARATOR))


def under(prefix: str, /, **fields: EntryField) -> dict[str, EntryField]:
    """The fields, renamed so that they lie within the place that `prefix` names."""
    return {field_name((prefix, name)): entry_field for name, entry_field in fields.items()}


@dataclass
class Row:
    """Fields that stand side by side, by name."""

    fields: Mapping[str, EntryField]
    title: StrOrPromise = ""
    note: StrOrPromise = ""
    bound: list[BoundField] = field(default_factory=list)
    """The same fields with their values and errors. Empty outside a form."""


@dataclass
class Section:
    """A titled part of a form."""

    title: StrOrPromise = ""
    intro: StrOrPromise = ""
    folded: bool = False
    """Closed until opened, unless it holds a fault or a value."""
    parts: list[Any] = field(default_factory=list)
    """Rows, and other things that name the `template` which shows them."""

    @property
    def rows(self) -> list[Row]:
        return [part for part in self.parts if isinstance(part, Row)]

    @property
    def has_content(self) -> bool:
        """Whether any of its fields has a value or an error."""
        return any(bound.errors or bound.value() for row in self.rows for bound in row.bound)


class Layout:
    """Collects the sections that calls to `section`, `row` and `add` describe, in their order."""

    def __init__(self, stored: Mapping[str, Any] | None = None) -> None:
        self.stored = stored or {}
        self.sections: list[Section] = []

    def section(
        self, title: StrOrPromise = "", intro: StrOrPromise = "", *, folded: bool = False
    ) -> None:
        """Start a section. All that follows goes into it."""
        self.sections.append(Section(title, intro, folded))

    def row(
        self, title: StrOrPromise = "", note: StrOrPromise = "", /, **fields: EntryField
    ) -> None:
        self.add(Row(fields, title, note))

    def add(self, part: object) -> None:
        """Append a row, or another part such as a study's table."""
        if not self.sections:
            self.section()
        self.sections[-1].parts.append(part)

    def current(self, name: str) -> Any:
        """The present value of a field, for a layout that depends on a choice."""
        return value_at(self.stored, field_place(name))
