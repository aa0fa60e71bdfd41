"""Taking inputs over from another study or a site project."""

from collections.abc import Sequence

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from riskweb.accounts.permissions import Permission, current_user
from riskweb.projects.models import Project
from riskweb.projects.navigation import step_url
from riskweb.projects.permissions import get_study, projects_for, studies_for
from riskweb.projects.views.context import page_context
from riskweb.studies import copy_inputs, uploads
from riskweb.ui.editing import edit_page, post_data
from riskweb.ui.fields import CHOOSE, Choice
from riskweb.ui.forms import EntryForm
from riskweb.ui.query import whole_number
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict

_MAX_CHOICES = 500


class SourceForm(EntryForm):
    """Chooses the project or study that inputs are copied from."""

    def build_fields(self, label: str, rows: Sequence[Project]) -> None:
        choices = [(row.pk, row.name) for row in rows]
        self.row(source=Choice(label, choices, blank=CHOOSE, needed=True, size="wide"))


def choose_source(request: HttpRequest, study_id: int, what: str) -> HttpResponse:
    """Ask which study or project to copy `what` from, and copy it."""
    user = current_user(request)
    study = get_study(user, study_id, Permission.EDIT)
    if what == "frequency" and study.kind in copy_inputs.FREQUENCY_TARGETS:
        rows, take = (
            studies_for(user).filter(kind=copy_inputs.FREQUENCY_SOURCE),
            uploads.take_frequency,
        )
        label, intro = (
            _("Frequency study"),
            _("Its evidence is copied, and gives the same posterior here."),
        )
    elif what == "return-periods" and study.kind == copy_inputs.FREQUENCY_SOURCE:
        rows, take = projects_for(user), uploads.take_return_periods
        label, intro = (
            _("Site project"),
            _("The return periods of its rockfall scenarios replace those here."),
        )
    else:
        raise Http404

    def save(entry: JsonDict, faults: list[Fault]) -> HttpResponse:
        if faults or (source := rows.filter(pk=whole_number(entry["source"]) or 0).first()) is None:
            raise InvalidInput([Fault("required", ("source",))])
        take(user, study, source)
        return redirect(step_url(study, "inputs"))

    listed = list(rows.order_by("-updated_at")[:_MAX_CHOICES])
    context = page_context(request, study, "inputs") | {
        "title": label,
        "intro": intro if listed else _("You have none yet. Make one, and then come back."),
        "back": step_url(study, "inputs"),
        "back_label": _("Inputs"),
    }
    return edit_page(request, SourceForm(post_data(request), {}, label, listed), save, context)
