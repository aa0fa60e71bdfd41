"""The form of any study or variant."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any

from django.forms import BoundField
from django.http import QueryDict
from django.utils.translation import gettext as _

from riskweb.formatting import significant
from riskweb.studies.labels import FieldLabels, unit_text
from riskweb.studies.layout import StudyLayout, TableSpec, apply_rules
from riskweb.studies.presentation import table_listing
from riskweb.studies.summaries import summarise_table
from riskweb.ui.data_tables import DataTable
from riskweb.ui.fields import Choice, EntryField, Number
from riskweb.ui.forms import EntryForm
from riskweb.ui.labels import fault_text
from riskweb.ui.layout import field_name, field_place, under
from riskweb.ui.query import whole_number
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict, KeyPath, value_at, with_value

MAX_ROWS_TYPED = 40
"""A longer table is shown in part, and changed by uploading it again."""
_MAX_ROWS_POSTED, _ROWS_PREVIEWED, _MAX_FAULTS_SHOWN = 500, 4, 20


@dataclass
class BoundTable:
    """A table on the page: typed row by row, or else summed up."""

    template = "studies/_grid.html"

    table: TableSpec
    rows: list[list[BoundField]] = field(default_factory=list)
    summary: str = ""
    preview: DataTable | None = None
    faults: list[str] = field(default_factory=list)
    """The messages that belong to no cell."""

    @property
    def errors(self) -> list[str]:
        """The first messages of the table and of its cells."""
        texts = self.faults + [
            _("Row %(number)s, %(column)s: %(message)s")
            % {"number": number, "column": cell.label, "message": text}
            for number, row in enumerate(self.rows, start=1)
            for cell in row
            for text in cell.errors
        ]
        more = _("And %(count)s more.") % {"count": significant(len(texts) - _MAX_FAULTS_SHOWN)}
        return texts[:_MAX_FAULTS_SHOWN] + [more] * (len(texts) > _MAX_FAULTS_SHOWN)


class StudyForm(EntryForm, StudyLayout):
    """Edits a study's inputs, or the variant at the place `within`. What it does not show stays."""

    keeps_empty = True

    def __init__(self, data: QueryDict | None, labels: FieldLabels, within: KeyPath = ()) -> None:
        self.labels, self.within = labels, within
        self.tables: list[BoundTable] = []
        super().__init__(data, value_at(labels.document, within))

    def build_fields(self) -> None:
        self.currency = (self.current("inputs__economics__currency") or self.labels.currency)[:3]
        (self.labels.ui.lay_out_variant if self.within else self.labels.ui.lay_out)(self)
        self.start_with(self.initial)

    def current(self, name: str) -> Any:
        return self.data[name] if name in self.data else value_at(self.stored, field_place(name))

    def add(self, part: object) -> None:
        if isinstance(part, TableSpec):
            self.tables.append(part := self._bind_table(part))
        super().add(part)

    def add_field(self, name: str, field: EntryField) -> BoundField:
        if not isinstance(field, Choice):
            apply_rules(field, self.labels.document["kind"], (*self.within, *field_place(name)))
        if isinstance(field, Number):
            field.size, field.unit = field.size or "quarter", unit_text(field, self.currency)
        return super().add_field(name, field)

    def _bind_table(self, table: TableSpec) -> BoundTable:
        bound = BoundTable(table)
        content: Any = table.content(self.stored) or []
        count = whole_number(self.data.get(f"rows_of_{table.key}"))
        if table.type != "rows":
            bound.summary = summarise_table(table, content, self.currency) if content else ""
        elif count is None and (
            table.is_locked
            or len(content) > MAX_ROWS_TYPED
            or any(row.get(table.others_in) for row in content)
        ):
            bound.summary = _("Rows: %(count)s.") % {"count": significant(len(content))}
            bound.preview = table_listing(self.stored, table, self.currency, _ROWS_PREVIEWED)
        else:
            count = len(content) if count is None else count + (self.data.get("add") == table.key)
            bound.rows = [self._cells(table, n) for n in range(min(count or 1, _MAX_ROWS_POSTED))]
            self.read_as_list(table.name)
        return bound

    def _cells(self, table: TableSpec, index: int) -> list[BoundField]:
        cells = under(field_name((table.name, index)), **deepcopy(table.columns))
        for cell in cells.values():
            label = _("%(column)s, row %(number)s") % {"column": cell.label, "number": index + 1}
            cell.widget.attrs["aria-label"] = f"{table.title}: {label}"
        return [self.add_field(name, cell) for name, cell in cells.items()]

    def read(self) -> tuple[JsonDict, list[Fault]]:
        """What is stored, with what was typed written into it."""
        entry, faults = super().read()
        document: Any = self.stored
        names = [name for section in self.sections for row in section.rows for name in row.fields]
        for place in map(field_place, names + self.cleared):
            document = with_value(document, place, value_at(entry, map(str, place)))
        # From the last, since an entry that leaves a list moves those after it.
        for place in map(field_place, reversed(self.optional)):
            document = with_value(document, place, value_at(document, place) or None)
        for table in (bound.table for bound in self.tables if bound.rows):
            document = with_value(document, table.place, table.content(entry) or None)
        return document, [fault.within(*self.within) for fault in faults]

    def add_faults(self, faults: Iterable[Fault]) -> None:
        """Show each fault beside its field, under its table, or above the form."""
        in_fields, elsewhere, depth = [], [], len(self.within)
        for fault in faults:
            place = fault.place[depth:] if fault.place[:depth] == self.within else ()
            if not self._add_to_table(fault, place):
                if self.field_for(place):
                    in_fields.append(replace(fault, place=place, item=None))
                else:
                    elsewhere.append(fault)
        super().add_faults(in_fields)
        for fault in elsewhere[:_MAX_FAULTS_SHOWN]:
            self.add_error(None, self.labels.fault_text(fault))

    def _add_to_table(self, fault: Fault, place: KeyPath) -> bool:
        """Whether the fault lies in a table but in none of its cells, and so is shown under it."""
        for bound in self.tables:
            depth = len(bound.table.place)
            if (
                place[:depth] == bound.table.place
                and field_name(place[: depth + 2]) not in self.fields
            ):
                is_in_row = any(isinstance(step, int) for step in place[depth : depth + 1])
                bound.faults.append(
                    self.labels.fault_text(fault) if is_in_row else fault_text(fault)
                )
                return True
        return False

    @property
    def has_faults(self) -> bool:
        return super().has_faults or any(bound.faults for bound in self.tables)
