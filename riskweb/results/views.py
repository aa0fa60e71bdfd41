"""The results of a project as it is now, and of its runs as they were frozen."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from riskweb.accounts.permissions import Permission, current_user
from riskweb.projects.models import Project
from riskweb.projects.navigation import step_url
from riskweb.projects.permissions import get_project, get_project_or_study
from riskweb.projects.views.context import page_context
from riskweb.results import fault_links, sections
from riskweb.results.source import ResultSource, current_simulation
from riskweb.results.tables import ResultTables
from riskweb.runs import services
from riskweb.runs.models import Run, Snapshot, Status
from riskweb.runs.views import progress_response
from riskweb.ui import labels
from riskweb.ui.downloads import download
from riskweb.ui.editing import post_data
from riskweb.ui.fields import Percent, WholeNumber
from riskweb.ui.forms import EntryForm
from simulations import __version__
from simulations.site.monte_carlo.run import DEFAULT_SEED
from simulations.site.result_types import Result, Simulation
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict

_RUNS_PER_PAGE = 10


class RunForm(EntryForm):
    """The options of a Monte Carlo run."""

    def build_fields(self) -> None:
        self.row(
            draws=WholeNumber(_("Draws"), needed=True),
            seed=WholeNumber(_("Seed"), needed=True),
            precision=Percent(
                _("Stop early within"), _("Of the means. Optional."), unit="± %", size="column"
            ),
        )


def _runs(project: Project) -> QuerySet[Run]:
    """The project's Monte Carlo runs, without their results and frozen inputs."""
    runs = project.runs.monte_carlo().select_related("created_by").defer("result_text")
    return runs.annotate(
        fingerprint=F("snapshot__fingerprint"), calculation_hash=F("snapshot__calculation_hash")
    )


def _figures(
    request: HttpRequest, source: ResultSource, result: Result, simulation: Simulation | None
) -> JsonDict:
    tables = ResultTables(source, result, request.GET.get("variant"))
    warnings = map(Fault.from_dict, result["warnings"])
    return sections.point_sections(request, tables) | {
        "warnings": fault_links.with_links(source.project, source.project_data, warnings),
        "simulation": sections.simulation_section(tables, simulation) if simulation else None,
    }


def results(request: HttpRequest, project_id: int) -> HttpResponse:
    """The results page of a draft. A POST starts a Monte Carlo run."""
    user = current_user(request)
    project = get_project(
        user, project_id, Permission.EDIT if request.method == "POST" else Permission.READ
    )
    form = RunForm(post_data(request), {"draws": 100_000, "seed": DEFAULT_SEED})
    if form.is_bound:
        try:
            services.start(user, project, *form.read())
            return redirect(_uncertainty_url(request, project))
        except InvalidInput as error:
            form.add_faults(error.faults)

    source, runs = ResultSource(project), _runs(project)
    context = page_context(request, project, "results") | {
        "form": form,
        "runs": Paginator(runs, _RUNS_PER_PAGE).get_page(request.GET.get("runs")),
        "latest": runs.first(),
    }
    status = 400 if form.is_bound else 200
    try:
        result = source.assessed.result
    except InvalidInput as error:
        context["gaps"] = fault_links.with_links(project, source.project_data, error.faults)
        return render(request, "results/incomplete.html", context, status=status)
    context |= {"fingerprint": result["input_hash"], "assessed": source.assessed}
    if not source.project_data.intensities and not any(
        v.intensities for v in source.project_data.variants
    ):
        return render(request, "results/incomplete.html", context, status=status)

    finished = project.runs.monte_carlo().filter(status=Status.DONE)
    shown_run, simulation = current_simulation(project, result["input_hash"])
    context |= _figures(request, source, result, simulation)
    context |= {"shown_run": shown_run, "is_out_of_date": not shown_run and finished.exists()}
    return render(request, "results/results.html", context, status=status)


def _uncertainty_url(request: HttpRequest, project: Project) -> str:
    query = f"?{request.GET.urlencode()}" if request.GET else ""
    return f"{step_url(project, 'results')}{query}#uncertainty"


def run(request: HttpRequest, project_id: int, pk: int) -> HttpResponse:
    """The results page of a finished Monte Carlo run, with the input that it froze."""
    project = get_project(current_user(request), project_id)
    row = get_object_or_404(project.runs.monte_carlo(), pk=pk, status=Status.DONE)
    result: Result = row.outcome()
    now = ResultSource(project).assessed
    has_changed = result["input_hash"] != now.project_data.fingerprint()
    snapshot = Snapshot.objects.filter(runs=row)
    holds = not has_changed or snapshot.filter(calculation_hash=now.calculation_hash).exists()
    context = page_context(request, project, "results") | {
        "run": row,
        "is_out_of_date": not holds,
        "is_kept": holds and has_changed,
        "is_other_engine": result["engine_version"] != __version__,
    }
    context |= _figures(request, ResultSource(project, row), result, result["simulation"])
    return render(request, "results/run.html", context)


def progress(request: HttpRequest, project_id: int, pk: int) -> HttpResponse:
    """The progress of a run, which its page polls."""
    project = get_project_or_study(current_user(request), project_id)
    return progress_response(request, project.runs.filter(pk=pk))


@require_POST
def cancel(request: HttpRequest, project_id: int, pk: int) -> HttpResponse:
    project = get_project_or_study(current_user(request), project_id, Permission.EDIT)
    services.cancel(current_user(request), row := get_object_or_404(project.runs, pk=pk))
    if row.kind == "sensitivity":
        return redirect("question", project.pk, "what-matters")
    return redirect(_uncertainty_url(request, project))


def delete(request: HttpRequest, project_id: int, pk: int) -> HttpResponse:
    project = get_project(current_user(request), project_id, Permission.EDIT)
    row, back = (
        get_object_or_404(_runs(project), pk=pk),
        reverse("project-results", args=[project.pk]),
    )
    if request.method == "POST":
        services.delete(current_user(request), row)
        messages.success(request, _("The run was deleted."))
        return redirect(back)
    context = page_context(request, project, "results") | {
        "name": _("Run %(number)s") % {"number": row.pk},
        "note": _(
            "Its result goes with it, and so does its frozen input unless another run shares that."
        ),
        "back": back,
    }
    return render(request, "ui/delete.html", context)


def run_file(request: HttpRequest, project_id: int, pk: int, part: str) -> HttpResponse:
    """Download a run's frozen input, or its result."""
    project = get_project(current_user(request), project_id)
    row = get_object_or_404(project.runs.monte_carlo(), pk=pk, status=Status.DONE)
    text = row.snapshot.text if part == "input" and row.snapshot else row.result_text
    name = _("%(name)s run %(number)s") % {"name": project.name[:50], "number": row.pk}
    return download(text, f"{name} {labels.FROZEN_FILES[part]}", ".json", "application/json")
