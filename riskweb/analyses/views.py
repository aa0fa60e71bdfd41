"""A page for each question, on a project or on a frozen revision."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from riskweb.accounts.permissions import current_user
from riskweb.analyses import break_even, choice, sliders
from riskweb.analyses.assumptions.registry import ASSUMPTION_TYPES
from riskweb.analyses.forms import BudgetForm, OutlookForm, SensitivityForm, SocietalForm
from riskweb.analyses.registry import QUESTIONS
from riskweb.analyses.section import AnalysisSection
from riskweb.projects.models import Project
from riskweb.projects.services import projects
from riskweb.projects.services.assumptions import entries_by_mark
from riskweb.projects.views.context import open_for_form, page_context
from riskweb.results.source import ResultSource, with_runs
from riskweb.results.summary_text import proposed_variant
from riskweb.results.tables import LinkedProject, ResultTables
from riskweb.runs.models import Status
from riskweb.runs.services import start_sensitivity
from riskweb.ui.editing import edit_page, post_data, submitted_version
from simulations.site.analyses.sensitivity import SensitivityOptions
from simulations.site.result_types import Result
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Amount, Schema, validate_or_raise

_WARNED_ON = {"uncertain-inputs": "uncertainty", "societal": "societal"}
"""The key of the project file whose warnings a question shows."""


class Budget(Schema):
    """The budget that the page on the choice of variant takes."""

    budget: Amount | None = None


def project_page(request: HttpRequest, project_id: int, question: str) -> HttpResponse:
    """The page of one question on a project's draft. A POST saves its form, or starts its run."""
    project = open_for_form(request, project_id)
    source = ResultSource(project)
    try:
        result = with_runs(project, source.assessed.result)
    except InvalidInput:
        return redirect(source.results_url)
    context = page_context(request, project, "results") | analysis_context(
        request, source, result, question
    )
    for assumption in context["assumed"] if context["may_edit"] else ():
        assumption["marks"] = list(entries_by_mark(project, assumption["key"]))
    if question == "what-matters":
        return _with_run_form(request, project, result, context)
    if question in ("outlook", "societal"):
        return _with_settings_form(request, source, question, context)
    return page(request, context)


def _with_run_form(
    request: HttpRequest, project: Project, result: Result, context: JsonDict
) -> HttpResponse:
    runs = project.runs.filter(kind="sensitivity").defer("result_text")
    latest = runs.first()
    form = SensitivityForm(
        post_data(request), latest.options if latest else dict(SensitivityOptions())
    )
    if form.is_bound:
        try:
            start_sensitivity(current_user(request), project, *form.read())
            return redirect(request.get_full_path())
        except InvalidInput as error:
            form.add_faults(error.faults)
    finished = runs.filter(status=Status.DONE)
    same_input = finished.filter(snapshot__fingerprint=result["input_hash"])
    marks = {
        "is_out_of_date": not result["sensitivity"] and finished.exists(),
        "is_kept": result["sensitivity"] and not same_input.exists(),
    }
    return page(request, context | marks | {"run_form": form, "latest": latest})


def _with_settings_form(
    request: HttpRequest, source: ResultSource, key: str, context: JsonDict
) -> HttpResponse:
    project = source.project

    def save(entered: JsonDict, faults: list[Fault]) -> HttpResponse:
        # The lists have pages of their own.
        lists = {
            name: entries
            for name, entries in project.details.get(key, {}).items()
            if name in ASSUMPTION_TYPES
        }
        head = project.entry() | {key: lists | entered.get(key, {}) or None}
        projects.save_settings(
            current_user(request), project, head, submitted_version(request), faults
        )
        messages.success(request, _("The assumptions were saved."))
        return redirect(request.get_full_path())

    given = post_data(request), project.entry()
    form = OutlookForm(*given, source.project_data) if key == "outlook" else SocietalForm(*given)
    return edit_page(
        request, form, save, context, version=project.version, template="analyses/question.html"
    )


def page(request: HttpRequest, context: JsonDict) -> HttpResponse:
    """Render a question's page, with the status 400 if its form has errors."""
    form = context.get("budget_form") or context.get("run_form")
    status = 400 if form and form.errors else 200
    return render(request, "analyses/question.html", context, status=status)


def analysis_context(
    request: HttpRequest, source: LinkedProject, result: Result, question: str
) -> JsonDict:
    """The template context of one question, for a draft or a frozen revision."""
    if question not in QUESTIONS:
        raise Http404
    proposed = proposed_variant(source.project_data, result)
    tables = ResultTables(
        source, result, request.GET.get("variant", proposed["id"] if proposed else None)
    )
    context: JsonDict = {
        "source": source,
        "question": question,
        "title": QUESTIONS[question].title,
        "tables": tables,
        "warnings": [
            fault
            for fault in map(Fault.from_dict, result["warnings"])
            if fault.place[:1] == (_WARNED_ON.get(question),)
        ],
        "assumed": [
            {"key": key, "kind": kind, "listing": kind.listing(source.project_data)}
            for key, kind in ASSUMPTION_TYPES.items()
            if kind.question == question
        ],
    }
    if tables.after is None and QUESTIONS[question].needs_variant:
        return context
    if question == "choice":
        context["budget_form"] = BudgetForm(
            request.GET if "budget" in request.GET else None, {}, tables.money
        )
        return context | {"answer": _within_budget(tables, context["budget_form"])}
    if question == "break-even":
        context |= sliders.slider_context(
            break_even.ratio_basis(tables), source.project_data.currency
        )
    return context | {"answer": QUESTIONS[question].answer(tables)}


def _within_budget(tables: ResultTables, form: BudgetForm) -> AnalysisSection:
    try:
        return choice.build_section(
            tables, validate_or_raise(Budget, *form.read()).budget if form.is_bound else None
        )
    except InvalidInput as error:
        form.add_faults(error.faults)
        return choice.build_section(tables)
