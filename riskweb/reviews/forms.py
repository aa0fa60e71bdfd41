"""The forms for submitting, deciding, commenting and setting an agency's rules."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from riskweb.reviews.models import Submission
from riskweb.ui import labels
from riskweb.ui.fields import CHOOSE, Checkbox, Choice, LongText, Money, Number, Percent, Text
from riskweb.ui.forms import EntryForm
from riskweb.ui.query import whole_number

# The page has several forms, and sending one must not empty another.
_KEPT = {"data-kept": True}


class RowChoice(Choice):
    """A choice among rows of the database, which reads as the row's id."""

    def read(self, text: Any) -> Any:
        return whole_number(text)


class HandoverForm(EntryForm):
    """The agency that a report is submitted to, and a message for it."""

    def build_fields(self, agencies: list[tuple[int, str]]) -> None:
        hint = _("Its reviewers and administrators see this revision, and nothing else of yours.")
        agency = RowChoice(
            _("Submit to"),
            agencies,
            hint,
            blank=CHOOSE,
            needed=True,
            size="wide",
            refreshes=True,
        )
        self.row(agency=agency)
        self.row(
            message=LongText(_("Message"), _("For example, what has changed since last time."))
        )


class DecisionForm(EntryForm):
    def build_fields(self) -> None:
        hint = _("Needed for a change request or a rejection. It goes on the decision record.")
        self.row(
            reason=LongText(
                _("Reason or conditions"), hint, widget=forms.Textarea({"rows": 3} | _KEPT)
            )
        )


class CommentForm(EntryForm):
    def build_fields(self, submission: Submission) -> None:
        self.row(
            text=LongText(_("Comment"), needed=True, widget=forms.Textarea({"rows": 2} | _KEPT))
        )
        about = Text(_("About one object"), _("Its id. Leave it empty for the whole submission."))
        about.widget.attrs |= {"list": "object-ids", "autocomplete": "off"}
        if submission.project_type.has_objects:
            self.row(object=about)


class RulesForm(EntryForm):
    def build_fields(self) -> None:
        self.row(
            is_agency=Checkbox(
                _("Take submissions from other organisations"),
                _(
                    "They then see this organisation's name and fixed settings and, on what they "
                    "submit, the catalogue values that it departs from."
                ),
                size="full",
            )
        )
        self.row(
            bars_editors=Checkbox(
                _("Nobody may approve a project that they have edited"),
                _("This holds at once, also for open submissions. The submitter never decides."),
                size="full",
            )
        )
        self.section(
            _("Fixed settings"),
            _("A submission that departs from them says so. What you leave empty is free."),
        )
        self.row(
            fixed__value_of_life=Money(_("Value of a life"), size="medium"),
            fixed__currency=Text(_("Currency"), _("Needed with it, such as CHF."), size="narrow"),
            fixed__interest_rate=Percent(_("Interest rate")),
            fixed__individual_risk_limit=Number(
                _("Individual risk limit"), unit=_("a year"), size="column"
            ),
        )
        self.row(
            fixed__integration=Choice(
                _("Integration between scenarios"), labels.INTEGRATIONS, blank=_("Free")
            ),
            fixed__cost_method=Choice(
                _("Yearly cost of an investment"), labels.COST_METHODS, blank=_("Free")
            ),
        )
