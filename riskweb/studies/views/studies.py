"""The list of studies, and making and opening one."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from riskweb.accounts.models import Organisation
from riskweb.accounts.permissions import current_user
from riskweb.projects.navigation import step_url
from riskweb.projects.permissions import get_study, studies_for
from riskweb.projects.views.projects import chosen_owner, list_context, possible_owners
from riskweb.runs.models import Status
from riskweb.studies import examples, services
from riskweb.studies.kinds import STUDY_UIS
from riskweb.ui.editing import edit_page, post_data
from riskweb.ui.fields import Choice, Text
from riskweb.ui.forms import EntryForm
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict


class NewStudyForm(EntryForm):
    def build_fields(self, owners: list[Organisation]) -> None:
        starts = {
            "empty": _("An empty form"),
            "example": _("The example, to try it or to change it"),
        }
        self.row(
            name=Text(
                _("Name"),
                _("Such as the road and its kilometres, or the region."),
                needed=True,
                size="wide",
            )
        )
        self.row(start=Choice(_("Start from"), starts, size="wide"))
        self.fields["name"].widget.attrs["autofocus"] = True
        if len(owners) > 1:
            self.row(organisation=Choice(_("Organisation"), [(o.pk, o.name) for o in owners]))


def study_list(request: HttpRequest) -> HttpResponse:
    context = list_context(request, studies_for(current_user(request)))
    context |= {
        "rows": [(row, STUDY_UIS[row.kind]) for row in context["projects"]],
        "kinds": STUDY_UIS,
    }
    return render(request, "studies/list.html", context)


def new_study(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in STUDY_UIS:
        raise Http404
    owners = possible_owners(request)

    def save(entry: JsonDict, faults: list[Fault]) -> HttpResponse:
        start = (
            examples.example_study(kind)
            if entry.get("start") == "example"
            else examples.empty_study(kind)
        )
        named = start | {key: entry[key] for key in entry.keys() & {"name"}}
        study = services.create(current_user(request), chosen_owner(request, owners), named, faults)
        return redirect(step_url(study, "inputs"))

    context = {"title": STUDY_UIS[kind].title, "intro": STUDY_UIS[kind].question}
    context |= {"back": reverse("studies"), "back_label": _("Studies")}
    return edit_page(request, NewStudyForm(post_data(request), {}, owners), save, context)


def open_study(request: HttpRequest, study_id: int) -> HttpResponse:
    """Go to the results once there are any, and until then to the inputs."""
    study = get_study(current_user(request), study_id)
    return redirect(
        step_url(study, "results" if study.runs.filter(status=Status.DONE).exists() else "inputs")
    )
