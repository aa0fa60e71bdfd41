"""Taking inputs over from another study or a site project."""

from collections.abc import Sequence

from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from riskweb.accounts.permissions import Right, signed_in
from riskweb.projects.models import Project
from riskweb.projects.navigation import step_url
from riskweb.projects.permissions import get_study, projects_of, studies_of
from riskweb.projects.views.context import frame
from riskweb.studies import copy_inputs, uploads
from riskweb.ui.editing import edit_page, posted
from riskweb.ui.fields import CHOOSE, Choice
from riskweb.ui.forms import EntryForm
from riskweb.ui.query import whole_number
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import Json

_MOST_CHOICES = 500


class SourceForm(EntryForm):
    def __init__(self, data: QueryDict | None, label: str, rows: Sequence[Project]) -> None:
        self.label, self.rows = label, rows
        super().__init__(data)

    def lay_out(self) -> None:
        choices = [(row.pk, row.name) for row in self.rows]
        self.row(source=Choice(self.label, choices, blank=CHOOSE, needed=True, size="wide"))


def borrow(request: HttpRequest, study_id: int, what: str) -> HttpResponse:
    user = signed_in(request)
    study = get_study(user, study_id, Right.EDIT)
    if what == "frequency" and study.kind in copy_inputs.TAKE_A_FREQUENCY:
        rows, take = (
            studies_of(user).filter(kind=copy_inputs.GIVES_A_FREQUENCY),
            uploads.take_frequency,
        )
        label, intro = (
            _("Frequency study"),
            _("Its evidence is copied, and gives the same posterior here."),
        )
    elif what == "return-periods" and study.kind == copy_inputs.GIVES_A_FREQUENCY:
        rows, take = projects_of(user), uploads.take_return_periods
        label, intro = (
            _("Site project"),
            _("The return periods of its rockfall scenarios replace those here."),
        )
    else:
        raise Http404

    def save(typed: Json, faults: list[Fault]) -> HttpResponse:
        if faults or (source := rows.filter(pk=whole_number(typed["source"]) or 0).first()) is None:
            raise InvalidInput([Fault("required", ("source",))])
        take(user, study, source)
        return redirect(step_url(study, "inputs"))

    listed = list(rows.order_by("-updated_at")[:_MOST_CHOICES])
    context = frame(request, study, "inputs") | {
        "title": label,
        "intro": intro if listed else _("You have none yet. Make one, and then come back."),
        "back": step_url(study, "inputs"),
        "back_label": _("Inputs"),
    }
    return edit_page(request, SourceForm(posted(request), label, listed), save, context)
