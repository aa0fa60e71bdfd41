"""Creating, editing, duplicating and deleting an entry of any kind."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from riskweb.accounts.permissions import Permission, current_user
from riskweb.projects.editors.registry import ENTRY_TYPES, EntryType, dependent_counts
from riskweb.projects.models import Project, ProjectEntryModel
from riskweb.projects.navigation import step_url
from riskweb.projects.permissions import get_project
from riskweb.projects.services.edit import editing
from riskweb.projects.views.context import page_context
from riskweb.ui.editing import delete_page, edit_page, post_data, submitted_version
from riskweb.ui.query import whole_number
from riskweb.ui.value_text import typed_rows
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict


def _find(
    request: HttpRequest, project_id: int, kind: str, permission: Permission
) -> tuple[Project, EntryType]:
    project = get_project(current_user(request), project_id, permission)
    if kind not in ENTRY_TYPES:
        raise Http404
    return project, ENTRY_TYPES[kind]


def _row(project: Project, model: type[ProjectEntryModel], pk: int | None) -> Any:
    return get_object_or_404(model, project=project, pk=pk)


def _parent_name(kind: EntryType) -> str | None:
    return kind.parent._meta.model_name if kind.parent else None


def new(request: HttpRequest, project_id: int, kind: str) -> HttpResponse:
    project, entry_type = _find(request, project_id, kind, Permission.EDIT)
    row = entry_type.model(project=project)
    if entry_type.parent:
        parent = _row(project, entry_type.parent, whole_number(request.GET.get("parent")))
        setattr(row, str(_parent_name(entry_type)), parent)
    stored: JsonDict = (
        {"type": request.GET["type"]} if kind == "objects" and "type" in request.GET else {}
    )
    return _form_page(request, kind, row, stored, {"title": entry_type.new_title})


def edit(request: HttpRequest, project_id: int, kind: str, pk: int) -> HttpResponse:
    """The form of an entry. Those who may only read see it locked."""
    permission = Permission.EDIT if request.method == "POST" else Permission.READ
    project, entry_type = _find(request, project_id, kind, permission)
    if (
        request.method == "POST"
        and not entry_type.model._default_manager.filter(project=project, pk=pk).exists()
    ):
        context = page_context(request, project, entry_type.step) | {
            "typed": typed_rows((name, str(text)) for name, text in request.POST.items()),
            "back": step_url(project, entry_type.step),
        }
        return render(request, "projects/deleted_meanwhile.html", context, status=409)
    row = _row(project, entry_type.model, pk)
    return _form_page(request, kind, row, row.entry(), {"title": str(row)})


def duplicate(request: HttpRequest, project_id: int, kind: str, pk: int) -> HttpResponse:
    project, entry_type = _find(request, project_id, kind, Permission.EDIT)
    original, row = _row(project, entry_type.model, pk), entry_type.model(project=project)
    if name := _parent_name(entry_type):
        setattr(row, name, getattr(original, name))
    context = {"title": _("Copy of %(name)s") % {"name": original}, "intro": entry_type.copy_note}
    return _form_page(request, kind, row, original.entry(), context, original)


def delete(request: HttpRequest, project_id: int, kind: str, pk: int) -> HttpResponse:
    project, entry_type = _find(request, project_id, kind, Permission.EDIT)
    row = _row(project, entry_type.model, pk)
    name = str(row)

    def delete_row(version: int) -> None:
        with editing(current_user(request), project) as change:
            entry_type.editor(change, row).delete(version)
        messages.success(request, _("“%(name)s” was deleted.") % {"name": name})

    context = page_context(request, project, entry_type.step) | {
        "name": name,
        "goes_with": dependent_counts(row),
        "back": step_url(project, entry_type.step),
        "version": row.version,
    }
    return delete_page(request, delete_row, context)


def _form_page(
    request: HttpRequest,
    kind: str,
    row: ProjectEntryModel,
    stored: JsonDict,
    context: JsonDict,
    original: ProjectEntryModel | None = None,
) -> HttpResponse:
    project, entry_type, is_new = row.project, ENTRY_TYPES[kind], row.pk is None
    form = entry_type.form(post_data(request), row, stored)
    if kind == "objects" and is_new:
        # A click on the map leads here, and the fields appear only once a type is chosen.
        clicked = {f"location__{name}": request.GET[name] for name in "xy" if name in request.GET}
        form.start_with(clicked)
    if original:
        form.initial.pop(entry_type.blank_in_copy, None)
        if entry_type.blank_in_copy == "id":
            form.initial.pop("name", None)
    steps = project.project_type.steps
    step = request.GET["from"] if request.GET.get("from") in steps else entry_type.step
    back = step_url(project, step)

    def save(data: JsonDict, faults: list[Fault]) -> HttpResponse:
        with editing(current_user(request), project) as change:
            saved = entry_type.editor(change, row).save(
                data, submitted_version(request), faults, original
            )
        messages.success(request, _("“%(name)s” was saved.") % {"name": saved})
        if "another" in request.POST:
            query = {"parent": parent.pk} if parent else {}
            return redirect(
                _new_url(
                    project, kind, query | ({"type": data["type"]} if kind == "objects" else {})
                )
            )
        if is_new and entry_type.then and not original:
            return redirect(_new_url(project, entry_type.then, {"parent": saved.pk}))
        return redirect(back)

    parent = getattr(row, _parent_name(entry_type) or "", None)
    context = page_context(request, project, entry_type.step) | context
    context |= {
        "parent": parent,
        "back": back,
        "back_label": steps[step],
        "is_new": is_new,
        "offers_another": is_new and not entry_type.then,
    }
    return edit_page(
        request, form, save, context, version=row.version, template="projects/edit.html"
    )


def _new_url(project: Project, kind: str, query: dict[str, Any]) -> str:
    return f"{reverse('entry-new', args=[project.pk, kind])}?{urlencode(query)}"
