"""Form fields that only read what was typed. Judging it is left to the core's input rules."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from riskweb.exchange.parsing.curve_text import read_curve, write_curve
from riskweb.exchange.parsing.numbers import disambiguate, read_number
from riskweb.exchange.tables.records.rows import ColumnType
from riskweb.formatting import decimal_mark, editable
from riskweb.languages import StrOrPromise
from riskweb.ui import labels
from simulations.validation.faults import Fault

CHOOSE = _("Choose…")
_REFRESH = {
    "hx-post": "",
    "hx-target": "#entry-form",
    "hx-select": "#entry-form",
    "hx-swap": "outerHTML",
}


class EntryField(forms.Field):
    """A field that turns typed text into a value of the file, and back.

    `needed` marks it as required; in a study's form, None leaves that to the input rules. With
    `refreshes`, the server lays the form out again when it changes. `headers` and `is_summed` are
    for a table's column: other headers that mean it in an upload, and whether it may have a total.
    """

    default_size = "medium"
    column_type: ColumnType = "text"
    """How the cells of an uploaded table are read for it."""

    def __init__(
        self,
        label: StrOrPromise,
        hint: StrOrPromise = "",
        *,
        unit: StrOrPromise = "",
        needed: bool | None = None,
        size: str | None = None,
        widget: forms.Widget | None = None,
        refreshes: bool = False,
        headers: Sequence[str] = (),
        is_summed: bool = False,
    ) -> None:
        super().__init__(label=label, help_text=hint, required=False, widget=widget)
        self.unit, self.needed, self.size = unit, needed, size
        self.headers, self.is_summed = headers, is_summed
        self.catalogue_note: StrOrPromise = ""
        if refreshes:
            self.widget.attrs |= _REFRESH

    def read(self, text: Any) -> Any:
        """The value for the entry, or None to leave the key out."""
        return (text or "").replace("\r\n", "\n").strip() or None

    def show(self, value: Any) -> Any:
        """The text that the field holds for a stored value."""
        return value

    def show_default(self, value: Any) -> None:
        """Show, in grey, the value that counts while the field is empty."""
        self.widget.attrs["placeholder"] = self.show(value)

    def fault_text(self, fault: Fault) -> str:
        """The message for a fault in this field's value."""
        return labels.fault_text(fault)


class Text(EntryField):
    pass


class LongText(EntryField):
    default_size = "full"
    widget = forms.Textarea(attrs={"rows": 2})


class Number(EntryField):
    """A number, typed with the user's decimal mark."""

    default_size = "narrow"
    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off"})
    column_type: ColumnType = "number"
    power_of_ten = 0

    def read(self, text: Any) -> Any:
        text = super().read(text)
        return (
            None if text is None else read_number(text, -self.power_of_ten, decimal=decimal_mark())
        )

    def show(self, value: Any) -> Any:
        return editable(value, self.power_of_ten, decimal_mark())


class Money(Number):
    """An amount of money. A text such as 1,234, which could mean two things, is refused."""

    column_type = "money"

    def read(self, text: Any) -> Any:
        text = EntryField.read(self, text)
        return None if text is None else read_number(text, is_money=True)

    def show(self, value: Any) -> Any:
        return disambiguate(super().show(value))


class Curve(EntryField):
    """Points of measured intensity and value, typed as "0: 0; 0.5: 0.25"."""

    default_size = "grow"

    def read(self, text: Any) -> Any:
        return read_curve(text or "", decimal_mark()) or None

    def show(self, value: Any) -> Any:
        return write_curve(value, decimal_mark())


class WholeNumber(Number):
    column_type = "whole"

    def read(self, text: Any) -> Any:
        number = super().read(text)
        return int(number) if number is not None and number.is_integer() else number


class Percent(Number):
    """Typed in per cent, stored as a share."""

    column_type = "share"
    power_of_ten = 2

    def __init__(self, *args: Any, unit: StrOrPromise = "%", **kwargs: Any) -> None:
        super().__init__(*args, unit=unit, **kwargs)

    def read(self, text: Any) -> Any:
        return super().read((text or "").strip().removesuffix("%"))

    def fault_text(self, fault: Fault) -> str:
        if fault.code in ("too_small", "too_large"):
            params = {key: editable(float(fault.params[key]), 2) for key in ("limit", "given")}
            fault = replace(fault, params=params)
        return super().fault_text(fault)


class Choice(EntryField):
    """A drop-down list. `blank` is the label of an extra option that chooses nothing."""

    def __init__(
        self,
        label: StrOrPromise,
        choices: Mapping[str, StrOrPromise] | Iterable[tuple[Any, Any]],
        hint: StrOrPromise = "",
        *,
        blank: StrOrPromise | None = None,
        **kwargs: Any,
    ) -> None:
        options = list(choices.items() if isinstance(choices, Mapping) else choices)
        if blank is not None:
            options.insert(0, ("", blank))
        super().__init__(label, hint, widget=forms.Select(choices=options), **kwargs)

    def read(self, text: Any) -> Any:
        # Not stripped: an id from a file may well end in a space.
        return text or None


class Choices(EntryField):
    """A list of checkboxes."""

    default_size = "full"

    def __init__(
        self, label: StrOrPromise, choices: Iterable[tuple[Any, Any]], *args: Any, **kwargs: Any
    ) -> None:
        widget = forms.CheckboxSelectMultiple(choices=list(choices))
        super().__init__(label, *args, widget=widget, **kwargs)

    def read(self, text: Any) -> Any:
        return list(dict.fromkeys(text or ())) or None


class Checkbox(EntryField):
    widget = forms.CheckboxInput()

    def read(self, text: Any) -> Any:
        return bool(text)
