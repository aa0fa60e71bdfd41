"""What a study's layout has beyond that of any form: tables, their columns, and copy buttons."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from riskweb.languages import StrOrPromise
from riskweb.ui.fields import EntryField, Number, Text
from riskweb.ui.layout import Layout, field_place, under
from simulations.studies.schema import study_schema
from simulations.validation.paths import KeyPath, value_at
from simulations.validation.schema import entry_type

CURRENCY = "¤"
"""In a unit, it stands for the study's currency."""

TableType = Literal[
    "rows", "rain", "buildings", "footprints", "points", "claims", "areas", "hail", "rainfall"
]
"""All but rows are uploaded only. From buildings on, they are the datasets of a portfolio."""


class Time(Text):
    """A column of dates or times."""

    column_type = "time"


@dataclass(frozen=True)
class TableSpec:
    """A list or a dataset in a study file, which is typed row by row or uploaded."""

    key: str
    """Its name in addresses and on the command line."""
    name: str
    """Its place in the file, written like the name of a field."""
    title: StrOrPromise
    hint: StrOrPromise
    columns: Mapping[str, EntryField]
    others_in: str | None = None
    """The key under which an uploaded table's further columns go."""
    type: TableType = "rows"
    is_locked: bool = False
    """Shown, but edited elsewhere."""

    @property
    def place(self) -> KeyPath:
        return field_place(self.name)

    def content(self, document: Mapping[str, Any]) -> Any:
        """What the document holds for this table, or None."""
        return value_at(document, self.place)

    @property
    def is_dataset(self) -> bool:
        return self.type not in ("rows", "rain")

    @property
    def takes_more(self) -> bool:
        """Whether an upload can add to it."""
        return self.type in ("buildings", "footprints")

    @property
    def is_raster(self) -> bool:
        return self.type in ("hail", "rainfall")


@dataclass(frozen=True)
class CopyButton:
    """A button that fetches something from another study or a project."""

    template = "studies/_copy_button.html"

    what: Literal["frequency", "return-periods"]
    label: StrOrPromise
    note: StrOrPromise = ""


class StudyLayout(Layout):
    """A layout that can also hold tables, and say which stored values must go."""

    def __init__(self, stored: Mapping[str, Any] | None = None) -> None:
        super().__init__(stored)
        self.cleared: list[str] = []
        """The names of stored values that must go, as the choices now stand."""
        self.optional: list[str] = []
        """The names of groups that are left out once all their values are."""

    def table(
        self,
        name: str,
        title: StrOrPromise,
        hint: StrOrPromise = "",
        /,
        *,
        key: str = "",
        type: TableType = "rows",
        others_in: str | None = None,
        **columns: EntryField,
    ) -> None:
        """Add a `TableSpec`. Its key is the last step of its name, with hyphens, unless given."""
        key = key or str(field_place(name)[-1]).replace("_", "-")
        self.add(TableSpec(key, name, title, hint, columns, others_in, type))


def small_numbers(at: str, unit: str = "", /, **labels: str) -> dict[str, EntryField]:
    """Fields for the parameters of one thing, from their keys and labels."""
    return under(at, **{key: Number(text, unit=unit, size="small") for key, text in labels.items()})


def apply_rules(field: EntryField, kind: str, place: KeyPath) -> EntryField:
    """Give the field the default and the `needed` that the input rules have for its place."""
    schema: Any = study_schema(kind)
    rule: Any = None
    for step in (step for step in place if isinstance(step, str)):
        if (rule := getattr(schema, "model_fields", {}).get(step)) is None:
            return field
        schema = entry_type(rule.annotation)
    if field.needed is None:
        field.needed = rule.is_required()
    if isinstance(rule.default, int | float):
        field.show_default(rule.default)
    return field
