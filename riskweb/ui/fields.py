"""Form fields that only read what was typed. Judging it is left to the core's input rules."""

from collections.abc import Iterable, Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from riskweb.exchange.parsing.curve_text import read_curve, write_curve
from riskweb.exchange.parsing.numbers import disambiguate, read_number
from riskweb.formatting import decimal_mark, editable


class EntryField(forms.Field):
    """`needed` marks the field as required for the eye and for screen readers."""

    size = "medium"

    def __init__(
        self,
        label: StrOrPromise,
        hint: StrOrPromise = "",
        *,
        unit: StrOrPromise = "",
        needed: bool = False,
        size: str | None = None,
        widget: forms.Widget | None = None,
    ) -> None:
        super().__init__(label=label, help_text=hint, required=False, widget=widget)
        self.unit, self.needed, self.size = unit, needed, size or self.size
        self.catalogue_note: StrOrPromise = ""

    def read(self, typed: Any) -> Any:
        """The value for the entry, or None to leave the key out."""
        return (typed or "").replace("\r\n", "\n").strip() or None

    def show(self, value: Any) -> Any:
        return value

    def refreshes_form(self) -> None:
        """Have the server lay the form out again when this field changes."""
        self.widget.attrs |= {
            "hx-post": "",
            "hx-target": "#entry-form",
            "hx-select": "#entry-form",
            "hx-swap": "outerHTML",
        }


class Text(EntryField):
    pass


class LongText(EntryField):
    size = "full"
    widget = forms.Textarea(attrs={"rows": 2})


class Number(EntryField):
    size = "narrow"
    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off"})
    power_of_ten = 0

    def read(self, typed: Any) -> Any:
        text = super().read(typed)
        return (
            None if text is None else read_number(text, -self.power_of_ten, decimal=decimal_mark())
        )

    def show(self, value: Any) -> Any:
        return editable(value, self.power_of_ten, decimal_mark())


class Money(Number):
    def read(self, typed: Any) -> Any:
        text = EntryField.read(self, typed)
        return None if text is None else read_number(text, is_money=True)

    def show(self, value: Any) -> Any:
        return disambiguate(super().show(value))


class Curve(EntryField):
    size = "grow"

    def read(self, typed: Any) -> Any:
        return read_curve(typed or "", decimal_mark()) or None

    def show(self, value: Any) -> Any:
        return write_curve(value, decimal_mark())


class WholeNumber(Number):
    def read(self, typed: Any) -> Any:
        number = super().read(typed)
        return int(number) if number is not None and number.is_integer() else number


class Percent(Number):
    """Typed in per cent, stored as a share."""

    power_of_ten = 2

    def __init__(self, *args: Any, unit: StrOrPromise = "%", **kwargs: Any) -> None:
        super().__init__(*args, unit=unit, **kwargs)

    def read(self, typed: Any) -> Any:
        return super().read((typed or "").strip().removesuffix("%"))


class Choice(EntryField):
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

    def read(self, typed: Any) -> Any:
        # Not stripped: an id from a file may well end in a space.
        return typed or None


class Choices(EntryField):
    size = "full"

    def __init__(
        self, label: StrOrPromise, choices: Iterable[tuple[Any, Any]], *args: Any, **kwargs: Any
    ) -> None:
        widget = forms.CheckboxSelectMultiple(choices=list(choices))
        super().__init__(label, *args, widget=widget, **kwargs)

    def read(self, typed: Any) -> Any:
        return list(dict.fromkeys(typed or ())) or None


class Checkbox(EntryField):
    widget = forms.CheckboxInput()

    def read(self, typed: Any) -> Any:
        return bool(typed)


CHOOSE = _("Choose…")
