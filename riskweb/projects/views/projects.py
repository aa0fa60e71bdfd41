"""The list of projects, and what is done to a project as a whole."""

from contextlib import suppress

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from riskweb.accounts.models import Organisation
from riskweb.accounts.permissions import Permission, current_user, organisations_for
from riskweb.exceptions import InvalidState
from riskweb.exchange.files.input_file import MAX_FILE_MB
from riskweb.exchange.files.project_file import read_document
from riskweb.projects.editors.registry import dependent_counts
from riskweb.projects.forms.settings import NewProjectForm, SettingsForm
from riskweb.projects.models import Project, SiteObject, Variant
from riskweb.projects.navigation import step_url
from riskweb.projects.permissions import get_project, get_project_or_study, projects_for
from riskweb.projects.project_type import ProjectType, type_named
from riskweb.projects.services import presets, projects
from riskweb.projects.services.presets import NEW_PROJECT
from riskweb.projects.storage.queries import count_subquery
from riskweb.projects.views.context import open_for_form, page_context
from riskweb.ui.downloads import download
from riskweb.ui.editing import edit_page, post_data, submitted_version
from riskweb.ui.labels import fault_text
from riskweb.ui.query import search_text
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict

_PER_PAGE = 50
_MAX_FAULTS_SHOWN = 1000


def list_context(request: HttpRequest, rows: QuerySet[Project]) -> JsonDict:
    """One page of those `rows` that match the search, the latest changed first."""
    user = current_user(request)
    rows = rows.filter(name__icontains=search_text(request)).order_by("-updated_at", "-pk")
    # By number first, or an annotation would be worked out for all earlier pages too.
    page = Paginator(rows.values_list("pk", flat=True), _PER_PAGE).get_page(request.GET.get("page"))
    rows = rows.filter(pk__in=list(page)).select_related("organisation")
    return {
        "page": page,
        "projects": rows.prefetch_related("submissions__report"),
        "editable": set(organisations_for(user, Permission.EDIT).values_list("pk", flat=True)),
        "organisation_count": organisations_for(user).count(),
    }


def project_list(request: HttpRequest) -> HttpResponse:
    context = list_context(request, projects_for(current_user(request)))
    context["projects"] = context["projects"].annotate(
        object_count=count_subquery(SiteObject.objects.all(), "project"),
        variant_count=count_subquery(Variant.objects.all(), "project"),
    )
    return render(request, "projects/list.html", context)


def open_project(request: HttpRequest, project_id: int) -> HttpResponse:
    """Go to the results once there are any, and until then to the first step still to do."""
    project = get_project(current_user(request), project_id)
    done = project.project_type.steps_done(project) | {"measures": True}
    return redirect(
        step_url(project, next(s for s in project.project_type.steps if not done.get(s)))
    )


def possible_owners(request: HttpRequest) -> list[Organisation]:
    """The organisations in which the user may make a project. Gives 403 if there is none."""
    if owners := list(organisations_for(current_user(request), Permission.EDIT)):
        return owners
    raise PermissionDenied


def chosen_owner(request: HttpRequest, owners: list[Organisation]) -> int:
    """The id of the posted organisation, which must be one of `owners`. By default the first."""
    chosen = request.POST.get("organisation", str(owners[0].pk))
    for owner in owners:
        if str(owner.pk) == chosen:
            return owner.pk
    raise Http404


def new_project(request: HttpRequest) -> HttpResponse:
    owners = possible_owners(request)

    def save(head: JsonDict, faults: list[Fault]) -> HttpResponse:
        head.pop("organisation", None)
        project = presets.start(current_user(request), chosen_owner(request, owners), head, faults)
        return redirect(step_url(project, "objects"))

    context = {"title": _("New project"), "back": reverse("projects"), "back_label": _("Projects")}
    return edit_page(
        request,
        NewProjectForm(post_data(request), NEW_PROJECT, owners),
        save,
        context | {"is_new": True},
    )


def import_project(request: HttpRequest, type_name: str) -> HttpResponse:
    """Upload the file of a project whose type has this name in `PROJECT_TYPES`."""
    project_type: ProjectType = type_named(type_name)
    owners, faults = possible_owners(request), []
    if request.method == "POST":
        try:
            upload = request.FILES.get("file")
            if upload is None or upload.file is None:
                raise InvalidInput([Fault("file_not_chosen")])
            owner = chosen_owner(request, owners)
            project = project_type.create(current_user(request), owner, *read_document(upload.file))
            messages.success(request, project_type.texts["imported"])
            return redirect(project_type.url_name, project.pk)
        except InvalidInput as error:
            faults = error.faults
    context = {
        "owners": owners,
        "texts": project_type.texts,
        "back": reverse(project_type.list_url_name),
        "limit": MAX_FILE_MB,
        "faults": faults[:_MAX_FAULTS_SHOWN],
        "fault_count": len(faults),
    }
    return render(request, "projects/import.html", context, status=400 if faults else 200)


def export_project(_request: HttpRequest, project: Project) -> HttpResponse:
    text = project.project_type.file_text(project)
    return download(text, project.name, ".json", "application/json")


def duplicate_project(request: HttpRequest, project: Project) -> HttpResponse:
    copy = project.project_type.duplicate(current_user(request), project)
    messages.success(request, _("You are now in the copy."))
    return redirect(step_url(copy, next(iter(copy.project_type.steps))))


def delete_project(request: HttpRequest, project_id: int) -> HttpResponse:
    project = get_project_or_study(current_user(request), project_id, Permission.EDIT)
    back = reverse(project.project_type.list_url_name)
    if request.method == "POST":
        with suppress(InvalidState):
            projects.delete(current_user(request), project)
            messages.success(request, _("“%(name)s” was deleted.") % {"name": project.name})
            return redirect(back)
    is_kept = project.submissions.binding().exists()
    note = _("Export it first if you may need it again.")
    if project.submissions.exists():
        note += " " + _("What was submitted stays, under Reviews.")
    context = {
        "name": project.name,
        "goes_with": dependent_counts(project),
        "note": note,
        "refusal": is_kept and fault_text(Fault("project_has_revisions")),
        "back": back,
    }
    return render(
        request, "ui/delete.html", context, status=409 if request.method == "POST" else 200
    )


def settings(request: HttpRequest, project_id: int) -> HttpResponse:
    user = current_user(request)
    project = open_for_form(request, project_id)

    def save(head: JsonDict, faults: list[Fault]) -> HttpResponse:
        # These have forms of their own.
        head |= {key: project.details.get(key) for key in ("report", "outlook", "societal")}
        head.setdefault("uncertainty", {})["inputs"] = project.details["uncertainty"].get("inputs")
        projects.save_settings(user, project, head, submitted_version(request), faults)
        messages.success(request, _("The settings were saved."))
        return redirect(step_url(project, "settings"))

    form = SettingsForm(post_data(request), project.entry())
    context = page_context(request, project, "settings") | {"title": _("Settings")}
    return edit_page(
        request, form, save, context, version=project.version, template="projects/edit.html"
    )
