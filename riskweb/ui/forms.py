"""The base of every form that edits a part of a project or study file.

A form only reads what was typed. The core's input rules judge it, and each fault comes back beside
the field at its place. So a form restates no bound, and shows every fault at once.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS
from django.http import QueryDict
from django.utils.translation import gettext as _

from riskweb.ui.fields import EntryField
from riskweb.ui.labels import fault_text
from riskweb.ui.layout import Layout, Row, field_name, field_place
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict, KeyPath, set_at, value_at


class EntryForm(Layout, forms.Form):
    """A form that subclasses lay out in `build_fields`, which can look at what is typed so far.

    Arguments after `stored` are passed on to `build_fields`.
    """

    use_required_attribute = False
    keeps_empty = False
    """Whether a needed field may be left empty, and an empty text that is stored stays so."""

    def __init__(
        self, data: QueryDict | None, stored: Mapping[str, Any] | None = None, *args: Any
    ) -> None:
        forms.Form.__init__(self, data, label_suffix="")
        super().__init__(stored)
        self.hidden_values: dict[str, str] = {}
        """Notes on how the form is laid out, which come back with it."""
        self._entry_fields: dict[str, EntryField] = {}
        self._filled_rows: dict[KeyPath, list[int]] = {}
        self.build_fields(*args)

    def build_fields(self, *args: Any, **kwargs: Any) -> None:
        raise NotImplementedError

    def add(self, part: object) -> None:
        if isinstance(part, Row):
            for name, field in part.fields.items():
                if part.title:
                    field.widget.attrs["aria-label"] = f"{part.title}: {field.label}"
                part.bound.append(self.add_field(name, field))
        super().add(part)

    def add_field(self, name: str, field: EntryField) -> forms.BoundField:
        """Register a field, filled with the value that is stored at its place."""
        self.fields[name] = self._entry_fields[name] = field
        field.size = field.size or field.default_size
        if field.needed:
            field.widget.attrs["aria-required"] = "true"
        if (value := value_at(self.stored, field_place(name))) is not None:
            self.initial[name] = field.show(value)
        return self[name]

    def read_as_list(self, name: str) -> None:
        """Have `read` make a list of the numbered rows under `name`, without the empty ones."""
        self._filled_rows[field_place(name)] = []

    def start_with(self, texts: Mapping[str, str]) -> None:
        """Fill the fields that have not been submitted yet."""
        self.initial = {**self.initial, **texts}
        if self.is_bound:
            data = QueryDict(mutable=True)
            data.update(self.data)
            data.update({name: text for name, text in texts.items() if name not in self.data})
            self.data = data

    def current(self, name: str) -> Any:
        return (self.data.get(name) or None) if self.is_bound else super().current(name)

    def read(self) -> tuple[JsonDict, list[Fault]]:
        """The entry as typed, and the faults of what is missing or not even readable."""
        entry: JsonDict = {}
        faults: list[Fault] = []
        for name, field in self._entry_fields.items():
            place, text = field_place(name), self[name].data
            try:
                value = field.read(text)
            except InvalidInput as error:
                faults += [fault.within(*place) for fault in error.faults]
                value = text
            is_unedited = isinstance(text, str) and text == value_at(self.stored, place)
            if is_unedited and (text or self.keeps_empty):
                # Text from a file stays as it is, spaces and all, until it is edited.
                value = text
            if value is not None:
                set_at(entry, place, value)
            elif field.needed and not self.keeps_empty:
                faults.append(Fault("required", place))
        for place in self._filled_rows:
            every = value_at(entry, place) or {}
            rows = {n: row for n, row in every.items() if any(cell != "" for cell in row.values())}
            filled = self._filled_rows[place] = list(map(int, rows))
            set_at(entry, place, list(rows.values()))
            faults = _renumber(faults, place, {row: index for index, row in enumerate(filled)})
        return entry, faults

    def add_faults(self, faults: Iterable[Fault]) -> None:
        """Show each fault beside its field, or else above the form."""
        self.is_valid()
        for place, filled in self._filled_rows.items():
            faults = _renumber(faults, place, dict(enumerate(filled)))
        for fault in faults:
            name = self.field_for(fault.place)
            text = self._entry_fields[name].fault_text(fault) if name else fault_text(fault)
            if fault.item:
                text = _("%(item)s: %(message)s") % {"item": fault.item, "message": text}
            if name is None and fault.place:
                text = f"{fault.path}: {text}"
            if text not in self.errors.get(name or NON_FIELD_ERRORS, ()):
                self.add_error(name, text)

    def field_for(self, place: KeyPath) -> str | None:
        """The field at the place, else the first one under it or the nearest one above it."""
        if (name := field_name(place)) in self.fields:
            return name
        below = (other for other in self.fields if other.startswith(f"{name}__"))
        above = (field_name(place[:depth]) for depth in range(len(place) - 1, 0, -1))
        return next((other for other in chain(below, above) if other in self.fields), None)

    @property
    def has_faults(self) -> bool:
        return bool(self.errors)


def _renumber(faults: Iterable[Fault], rows: KeyPath, numbers: Mapping[Any, int]) -> list[Fault]:
    """The faults, with those in the list at `rows` moved to the rows' new `numbers`."""

    def moved(place: KeyPath) -> KeyPath:
        start, rest = place[: len(rows)], place[len(rows) :]
        is_in_row = start == rows and rest and rest[0] in numbers
        return (*rows, numbers[rest[0]], *rest[1:]) if is_in_row else place

    return [replace(fault, place=moved(fault.place)) for fault in faults]
