"""The last step of a project: making its report."""

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from riskweb.accounts.models import Logo
from riskweb.accounts.permissions import Permission, current_user, has_permission
from riskweb.projects.models import Project
from riskweb.projects.navigation import step_url
from riskweb.projects.permissions import get_project_or_study
from riskweb.projects.services import projects
from riskweb.projects.views.context import open_for_form, page_context
from riskweb.reports import services
from riskweb.reports.calculation import DEFAULT_DRAWS
from riskweb.reports.downloads import file_response
from riskweb.reports.forms import ReportForm
from riskweb.runs import services as runs
from riskweb.runs.models import Run
from riskweb.runs.views import progress_response
from riskweb.ui.editing import Save, edit_page, post_data, submitted_version
from riskweb.ui.forms import EntryForm
from riskweb.ui.labels import fault_text
from simulations.site.monte_carlo.run import DEFAULT_SEED, RunOptions
from simulations.validation.faults import Fault, InvalidInput, escape_and_truncate
from simulations.validation.paths import JsonDict
from simulations.validation.schema import validate_partial


def report_page(request: HttpRequest, project_id: int) -> HttpResponse:
    """The Report step of a site project."""
    user = current_user(request)
    project = open_for_form(request, project_id)
    latest = project.reports.first()
    options = latest.options if latest else {"draws": DEFAULT_DRAWS, "seed": DEFAULT_SEED}
    variants = [(variant.key, str(variant)) for variant in project.variant_set.all()]
    form = ReportForm(post_data(request), project.entry() | options, variants)

    @transaction.atomic
    def save(entry: JsonDict, faults: list[Fault]) -> HttpResponse:
        given = {key: entry.pop(key) for key in options if key in entry}
        head = project.entry() | {"report": None, "commentary": None} | entry
        faults = [*faults, *validate_partial(RunOptions, given)[1]]
        projects.save_settings(user, project, head, submitted_version(request), faults)
        try:
            services.start(user, project, given)
        except InvalidInput as error:
            # A gap lies in another step, so its place in the file would mean nothing here.
            raise InvalidInput(
                fault if fault.place[:1] == ("draws",) else Fault(fault.code, (), fault.params)
                for fault in error.faults
            ) from None
        return redirect(step_url(project, "report"))

    return render_report_page(request, project, form, save)


def render_report_page(
    request: HttpRequest, project: Project, form: EntryForm, save: Save
) -> HttpResponse:
    """The Report step of any type of project, around that type's form."""
    user, latest = current_user(request), services.latest_draft(project)
    unprintable = latest.summary.get("unprintable") if latest else None
    context = page_context(request, project, "report") | {
        "report": latest,
        "is_current": latest and services.is_current(latest, project),
        "unprintable": unprintable
        and fault_text(Fault("unprintable", (), {"characters": escape_and_truncate(unprintable)})),
        "lacks_logo": has_permission(user, Permission.MANAGE, project.organisation_id)
        and not Logo.objects.filter(organisation=project.organisation_id).exists(),
        "approved": project.submissions.filter(state="approved").select_related("report").last(),
        "revisions": project.submissions.select_related("report").order_by("-number"),
    }
    return edit_page(
        request, form, save, context, version=project.version, template="reports/report.html"
    )


def progress(request: HttpRequest, project_id: int, pk: int) -> HttpResponse:
    project = get_project_or_study(current_user(request), project_id)
    return progress_response(request, Run.objects.filter(report=pk, report__project=project))


@require_POST
def cancel(request: HttpRequest, project_id: int, pk: int) -> HttpResponse:
    project = get_project_or_study(current_user(request), project_id, Permission.EDIT)
    runs.cancel(current_user(request), get_object_or_404(Run, report=pk, report__project=project))
    return redirect(step_url(project, "report"))


def report_file(request: HttpRequest, project_id: int, pk: int, kind: str) -> HttpResponse:
    project = get_project_or_study(current_user(request), project_id)
    return file_response(get_object_or_404(project.reports, pk=pk), kind)
