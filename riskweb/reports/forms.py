"""The forms with which a report is made."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from riskweb.languages import LANGUAGES, NUMBERS, current_locale, usual_numbers
from riskweb.ui.fields import Choice, LongText, Text, WholeNumber
from riskweb.ui.forms import EntryForm
from simulations.validation.faults import Fault
from simulations.validation.paths import value_at


class DetailsForm(EntryForm):
    """A report's cover, language and recommendation, for every type of project."""

    def build_fields(self, variants: list[tuple[str, str]]) -> None:
        self.row(
            report__client=Text(_("Client")),
            report__author=Text(_("Author"), _("Your own name, if left empty.")),
            report__reference=Text(_("Reference"), _("Your job or file number.")),
        )
        self.row(
            report__language=Choice(_("Language of the report"), LANGUAGES),
            report__numbers=Choice(_("Numbers"), NUMBERS),
        )
        if not value_at(self.stored, ("report", "language")):
            self.initial["report__language"] = current_locale()[0]
        self.initial.setdefault("report__numbers", self._usual_numbers())
        if variants:
            best = _("The one that leaves the least risk plus cost")
            self.row(
                report__variant=Choice(_("Recommended variant"), variants, blank=best, size="grow")
            )
        self.row(
            report__recommendation=LongText(
                _("Your recommendation"),
                _("Up to 1,200 characters. It follows the figures' own verdict in the summary."),
            )
        )

    def _usual_numbers(self) -> str:
        stored = value_at(self.stored, ("report", "language"))
        return usual_numbers(stored) if stored else current_locale()[1]

    def read(self) -> tuple[dict[str, Any], list[Fault]]:
        entry, faults = super().read()
        details, neutral = entry.get("report", {}), ("en", usual_numbers("en"))
        # The defaults are not stored, unless they are another choice than the user's own.
        if (details.get("language"), details.get("numbers")) == current_locale() == neutral:
            entry["report"] = {
                k: v for k, v in details.items() if k not in ("language", "numbers")
            } or None
        return entry, faults


class ReportForm(DetailsForm):
    """The same with a commentary and the Monte Carlo options, for a site project."""

    def build_fields(self, variants: list[tuple[str, str]]) -> None:
        super().build_fields(variants)
        self.row(
            commentary=LongText(
                _("Commentary"),
                _("A chapter of its own. An empty line starts a new paragraph."),
                widget=forms.Textarea(attrs={"rows": 5}),
            )
        )
        self.section(_("Monte Carlo run"))
        self.row(
            draws=WholeNumber(_("Draws"), needed=True), seed=WholeNumber(_("Seed"), needed=True)
        )
