"""Forms whose fields are paths into an entry of the project file.

The field `traffic__speed_kmh` fills `entry["traffic"]["speed_kmh"]`, and a fault at that place
comes back beside it. So a form restates no bound, and shows every fault at once.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS
from django.http import QueryDict
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from riskweb.formatting import editable
from riskweb.ui.fields import EntryField, Percent
from riskweb.ui.labels import fault_text
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import KeyPath, set_at, value_at

_STEP = "__"


@dataclass
class FormRow:
    fields: list[forms.BoundField]
    title: StrOrPromise = ""
    note: StrOrPromise = ""


@dataclass
class FormSection:
    title: StrOrPromise = ""
    intro: StrOrPromise = ""
    folded: bool = False
    """Closed until opened, unless it holds a fault or a value."""
    rows: list[FormRow] = field(default_factory=list)

    @property
    def has_errors(self) -> bool:
        return any(bound.errors for row in self.rows for bound in row.fields)

    @property
    def is_filled(self) -> bool:
        return any(bound.value() for row in self.rows for bound in row.fields)


def field_name(place: KeyPath) -> str:
    return _STEP.join(map(str, place))


def field_place(name: str) -> KeyPath:
    return tuple(name.split(_STEP))


class EntryForm(forms.Form):
    """Subclasses add their fields in `build_fields`, which can look at what is typed so far."""

    use_required_attribute = False

    def __init__(self, data: QueryDict | None, stored: Mapping[str, Any] | None = None) -> None:
        super().__init__(data, label_suffix="")
        self.stored = stored or {}
        self.sections: list[FormSection] = []
        self.hidden_values: dict[str, str] = {}
        """Notes on how the form is laid out, which come back with it."""
        self._entry_fields: dict[str, EntryField] = {}
        self.build_fields()

    def build_fields(self) -> None:
        raise NotImplementedError

    def section(
        self, title: StrOrPromise = "", intro: StrOrPromise = "", *, folded: bool = False
    ) -> None:
        self.sections.append(FormSection(title, intro, folded))

    def row(
        self, title: StrOrPromise = "", note: StrOrPromise = "", /, **fields: EntryField
    ) -> None:
        if not self.sections:
            self.section()
        for name, entry_field in fields.items():
            self.fields[name] = self._entry_fields[name] = entry_field
            if entry_field.needed:
                entry_field.widget.attrs["aria-required"] = "true"
            if title:
                entry_field.widget.attrs["aria-label"] = f"{title}: {entry_field.label}"
            if (value := value_at(self.stored, field_place(name))) is not None:
                self.initial[name] = entry_field.show(value)
        self.sections[-1].rows.append(FormRow([self[name] for name in fields], title, note))

    def start_with(self, texts: Mapping[str, str]) -> None:
        """For the fields that have not been submitted yet."""
        self.initial = {**self.initial, **texts}
        if self.is_bound:
            data = QueryDict(mutable=True)
            data.update(self.data)
            data.update({name: text for name, text in texts.items() if name not in self.data})
            self.data = data

    def current(self, name: str) -> Any:
        """What a choice stands at now: as submitted, or else as stored."""
        if self.is_bound:
            return self.data.get(name) or None
        return value_at(self.stored, field_place(name))

    def read(self) -> tuple[dict[str, Any], list[Fault]]:
        """The entry as typed, and the faults of what is not even readable."""
        entry: dict[str, Any] = {}
        faults: list[Fault] = []
        for name, entry_field in self._entry_fields.items():
            place = field_place(name)
            try:
                value = entry_field.read(self[name].data)
            except InvalidInput as error:
                faults += [fault.within(*place) for fault in error.faults]
                value = self[name].data
            if isinstance(value, str) and self[name].data == (
                stored := value_at(self.stored, place)
            ):
                # Text from a file stays as it is, spaces and all, until it is edited.
                value = stored
            if value is not None:
                set_at(entry, place, value)
            elif entry_field.needed:
                faults.append(Fault("required", place))
        return entry, faults

    def add_faults(self, faults: Iterable[Fault]) -> None:
        self.is_valid()
        for fault in faults:
            name = self._field_for(fault.place)
            if name and isinstance(self.fields[name], Percent) and "limit" in fault.params:
                in_percent = {"limit": editable(float(fault.params["limit"]), 2)}
                fault = replace(fault, params=in_percent | {"given": self[name].data})
            text = fault_text(fault)
            if fault.item:
                text = _("%(item)s: %(message)s") % {"item": fault.item, "message": text}
            if name is None and fault.place:
                text = f"{fault.path}: {text}"
            if text not in self.errors.get(name or NON_FIELD_ERRORS, ()):
                self.add_error(name, text)

    def _field_for(self, place: KeyPath) -> str | None:
        """The field at the place, else the first one under it or the nearest one above it."""
        for depth in range(len(place), 0, -1):
            name = field_name(place[:depth])
            if name in self.fields:
                return name
            if depth == len(place):
                under = (other for other in self.fields if other.startswith(name + _STEP))
                if first := next(under, None):
                    return first
        return None
