"""A study's results and its report."""

from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from riskweb.accounts.permissions import current_user
from riskweb.exceptions import InvalidState
from riskweb.projects.navigation import step_url
from riskweb.projects.permissions import get_study
from riskweb.projects.views.context import open_for_form, page_context
from riskweb.reports.files import FILE_TYPES
from riskweb.reports.forms import DetailsForm
from riskweb.reports.views import render_report_page
from riskweb.runs.models import Status
from riskweb.studies import runs, services
from riskweb.studies.labels import FieldLabels
from riskweb.studies.page_contexts import result_context
from riskweb.studies.report import write_map, write_workbook
from riskweb.studies.views.editing import calculate
from riskweb.ui.downloads import download
from riskweb.ui.editing import post_data, submitted_version
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict, with_value


def results(request: HttpRequest, study_id: int) -> HttpResponse:
    """The latest result and the state of the latest run. A post starts a run."""
    study = open_for_form(request, study_id, get_study)
    if request.method == "POST":
        return calculate(request, study)
    latest, run = study.runs.defer("result_text").first(), runs.latest_result(study)
    is_current = bool(run and runs.is_current(run, study))
    context = page_context(request, study, "results") | {"run": run, "is_current": is_current}
    if latest and (latest.is_active or runs.is_current(latest, study)):
        context["latest"] = latest
        if faults := latest.refusal():
            context["refusal"] = list(
                map(FieldLabels(services.load_document(study)).fault_text, faults)
            )
    if run:
        view = runs.result_view(run)
        if is_current:
            # The recommendation may have changed, and no figure with it.
            view.document["report"] = services.load_document(study).get("report")
        context |= result_context(view)
    return render(request, "studies/results.html", context)


def result_file(request: HttpRequest, study_id: int, run_id: int, suffix: str) -> HttpResponse:
    study = get_study(current_user(request), study_id)
    run = get_object_or_404(study.runs, pk=run_id, status=Status.DONE)
    name = _("%(name)s result") % {"name": study.name[:50]}
    if suffix == "xlsx":
        return download(write_workbook(runs.result_view(run)), name, ".xlsx", FILE_TYPES["xlsx"])
    if suffix == "json":
        return download(run.result_text, name, ".json", "application/json")
    if suffix == "tif" and (content := write_map(run.outcome())):
        return download(content, name, ".tif", "image/tiff")
    raise Http404


def report(request: HttpRequest, study_id: int) -> HttpResponse:
    """The Report step of a study."""
    user, study = current_user(request), open_for_form(request, study_id, get_study)
    document = services.load_document(study)
    variants = [(v["id"], v.get("name") or v["id"]) for v in document.get("variants", ())]

    def save(entry: JsonDict, faults: list[Fault]) -> HttpResponse:
        changed = with_value(document, ("report",), entry.get("report"))
        with transaction.atomic():
            services.change(user, study, lambda _old: changed, submitted_version(request), faults)
            try:
                runs.start_report(user, study)
            except InvalidState:
                return redirect(f"{step_url(study, 'inputs')}?gaps")
        return redirect(step_url(study, "report"))

    return render_report_page(
        request, study, DetailsForm(post_data(request), document, variants), save
    )
