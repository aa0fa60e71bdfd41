"""The list of studies, and making and opening one."""

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from riskweb.accounts.models import Organisation
from riskweb.accounts.permissions import Permission, current_user, organisations_for
from riskweb.projects.navigation import step_url
from riskweb.projects.permissions import get_study, studies_for
from riskweb.projects.views.projects import chosen_owner, possible_owners
from riskweb.runs.models import Status
from riskweb.studies import examples, services
from riskweb.studies.kinds import STUDY_UIS
from riskweb.ui.editing import edit_page, post_data
from riskweb.ui.fields import Choice, Text
from riskweb.ui.forms import EntryForm
from riskweb.ui.query import search_text
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict

_PER_PAGE = 50


class NewStudyForm(EntryForm):
    def __init__(self, data: QueryDict | None, owners: list[Organisation]) -> None:
        self.owners = owners
        super().__init__(data)

    def build_fields(self) -> None:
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
        if len(self.owners) > 1:
            self.row(organisation=Choice(_("Organisation"), [(o.pk, o.name) for o in self.owners]))


def study_list(request: HttpRequest) -> HttpResponse:
    user = current_user(request)
    found = (
        studies_for(user)
        .filter(name__icontains=search_text(request))
        .order_by("-updated_at", "-pk")
    )
    rows = found.select_related("organisation").prefetch_related("submissions__report")
    page = Paginator(rows, _PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "page": page,
        "rows": [(row, STUDY_UIS[row.kind]) for row in page],
        "faces": STUDY_UIS,
        "editable": set(organisations_for(user, Permission.EDIT).values_list("pk", flat=True)),
        "organisation_count": organisations_for(user).count(),
    }
    return render(request, "studies/list.html", context)


def new_study(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in STUDY_UIS:
        raise Http404
    owners = possible_owners(request)

    def save(typed: JsonDict, faults: list[Fault]) -> HttpResponse:
        start = (
            examples.example_study(kind)
            if typed.get("start") == "example"
            else examples.empty_study(kind)
        )
        named = start | {key: typed[key] for key in typed.keys() & {"name"}}
        study = services.create(current_user(request), chosen_owner(request, owners), named, faults)
        return redirect(step_url(study, "inputs"))

    context = {"title": STUDY_UIS[kind].title, "intro": STUDY_UIS[kind].question}
    context |= {"back": reverse("studies"), "back_label": _("Studies")}
    return edit_page(request, NewStudyForm(post_data(request), owners), save, context)


def open_study(request: HttpRequest, study_id: int) -> HttpResponse:
    study = get_study(current_user(request), study_id)
    return redirect(
        step_url(study, "results" if study.runs.filter(status=Status.DONE).exists() else "inputs")
    )
