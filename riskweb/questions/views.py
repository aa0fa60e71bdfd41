"""A page for each question, on a project or on a frozen revision."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from riskweb.accounts.access import Right, signed_in
from riskweb.projects import services
from riskweb.projects.access import get_project
from riskweb.projects.models import Json
from riskweb.projects.views.frame import frame
from riskweb.questions import break_even, choice, sliders
from riskweb.questions.answer import Answer
from riskweb.questions.forms import BudgetForm, OutlookForm
from riskweb.questions.registry import QUESTIONS
from riskweb.results.source import Source, with_simulation
from riskweb.results.tables import Tables, Traceable
from riskweb.results.verdict import proposed_variant
from riskweb.ui.editing import edit_page, posted, submitted_version
from simulations.faults import Fault, InvalidInput
from simulations.schema import Amount, Schema, checked
from simulations.site import assess


class Budget(Schema):
    budget: Amount | None = None


def of_project(request: HttpRequest, project_id: int, question: str) -> HttpResponse:
    user = signed_in(request)
    project = get_project(user, project_id, Right.EDIT if request.method == "POST" else Right.READ)
    source = Source(project)
    try:
        result = with_simulation(project, assess(source.content))
    except InvalidInput:
        return redirect(source.results_url)
    context = frame(request, project, "results") | page_context(request, source, result, question)
    if question != "outlook":
        return page(request, context)

    def save(typed: Json, faults: list[Fault]) -> HttpResponse:
        head = project.entry() | {"outlook": typed.get("outlook")}
        services.save_settings(user, project, head, submitted_version(request), faults)
        messages.success(request, _("The assumptions were saved."))
        return redirect(request.get_full_path())

    form = OutlookForm(posted(request), project.entry(), source.content)
    return edit_page(
        request, form, save, context, version=project.version, template="questions/question.html"
    )


def page(request: HttpRequest, context: Json) -> HttpResponse:
    status = 400 if "budget_form" in context and context["budget_form"].errors else 200
    return render(request, "questions/question.html", context, status=status)


def page_context(request: HttpRequest, source: Traceable, result: Json, question: str) -> Json:
    if question not in QUESTIONS:
        raise Http404
    proposed = proposed_variant(source.content, result)
    tables = Tables(
        source, result, request.GET.get("variant", proposed["id"] if proposed else None)
    )
    context: Json = {
        "source": source,
        "question": question,
        "title": QUESTIONS[question].title,
        "tables": tables,
    }
    if tables.after is None:
        return context
    if question == "choice":
        context["budget_form"] = BudgetForm(
            request.GET if "budget" in request.GET else None, tables.money
        )
        return context | {"answer": _within_budget(tables, context["budget_form"])}
    if question == "break-even":
        context |= sliders.context_of(break_even.basis_of(tables), source.content.currency)
    return context | {"answer": QUESTIONS[question].answer(tables)}


def _within_budget(tables: Tables, form: BudgetForm) -> Answer:
    try:
        return choice.answer(
            tables, checked(Budget, *form.read()).budget if form.is_bound else None
        )
    except InvalidInput as error:
        form.show_faults(error.faults)
        return choice.answer(tables)
