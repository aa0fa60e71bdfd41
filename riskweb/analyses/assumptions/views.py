"""The pages that add, change and delete one assumption."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from riskweb.accounts.permissions import Permission, current_user
from riskweb.analyses import uncertain_inputs
from riskweb.analyses.assumptions.forms import FORMS
from riskweb.analyses.assumptions.registry import ASSUMPTION_TYPES
from riskweb.analyses.registry import QUESTIONS
from riskweb.exceptions import InvalidState
from riskweb.projects.models import Project
from riskweb.projects.permissions import get_project
from riskweb.projects.services import assumptions
from riskweb.projects.views.context import page_context
from riskweb.ui.assumption_text import LINES
from riskweb.ui.editing import edit_page, post_data
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict


def _context(request: HttpRequest, project: Project, key: str) -> JsonDict:
    if key not in ASSUMPTION_TYPES:
        raise Http404
    question = ASSUMPTION_TYPES[key].question
    return page_context(request, project, "results") | {
        "title": ASSUMPTION_TYPES[key].title,
        "back": reverse("question", args=[project.pk, question]),
        "back_label": QUESTIONS[question].title,
    }


def edit(request: HttpRequest, project_id: int, key: str, mark: str | None = None) -> HttpResponse:
    """The form of the entry that `mark` names in the list `key`, or of a new one."""
    project = get_project(user := current_user(request), project_id, Permission.EDIT)
    context = _context(request, project, key)
    stored = assumptions.entries_by_mark(project, key).get(mark or "")
    if mark and not stored and request.method != "POST":
        raise Http404
    form = FORMS[key](post_data(request), stored or {}, project)

    def save(entry: JsonDict, faults: list[Fault]) -> HttpResponse:
        assumptions.save_assumption(user, project, key, mark, entry, faults)
        messages.success(request, _("The assumptions were saved."))
        return redirect(context["back"])

    if key == "inputs":
        entered = form.read()[0] if form.is_bound else stored or {}
        context |= {"has_preview": True, "preview": uncertain_inputs.preview(entered)}
    if stored:
        context["delete_url"] = reverse("assumption-delete", args=[project.pk, key, mark])
    return edit_page(request, form, save, context, template="analyses/assumption.html")


def delete(request: HttpRequest, project_id: int, key: str, mark: str) -> HttpResponse:
    project = get_project(user := current_user(request), project_id, Permission.EDIT)
    context = _context(request, project, key)
    if not (stored := assumptions.entries_by_mark(project, key).get(mark)):
        raise Http404
    if request.method != "POST":
        return render(request, "ui/delete.html", context | {"name": LINES[key](stored)})
    try:
        assumptions.save_assumption(user, project, key, mark, None)
    except InvalidState:
        raise Http404 from None
    messages.success(request, _("The assumptions were saved."))
    return redirect(context["back"])
