"""The office's side: submitting a report, and going back to a revision."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from riskweb.accounts.models import Membership, Organisation, User
from riskweb.accounts.permissions import Permission, current_user
from riskweb.exceptions import InvalidState
from riskweb.projects.models import Project
from riskweb.projects.navigation import step_url
from riskweb.projects.permissions import get_project_or_study
from riskweb.projects.views.context import page_context
from riskweb.reports.models import Report, ReportMap
from riskweb.reviews import agency_reference, services
from riskweb.reviews.comparison import Comparison
from riskweb.reviews.forms import HandoverForm
from riskweb.reviews.models import State
from riskweb.reviews.permissions import (
    Action,
    SubmissionPermissions,
    agencies_for,
    barred_editors,
    get_submission,
)
from riskweb.reviews.views.changes import comparison_context
from riskweb.ui.editing import edit_page, post_data, submitted_version
from riskweb.ui.labels import fault_text
from riskweb.ui.query import whole_number
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict


def submit(request: HttpRequest, project_id: int, pk: int) -> HttpResponse:
    user = current_user(request)
    project = get_project_or_study(user, project_id, Permission.EDIT)
    report = project.reports.exclude(finished_at=None).filter(pk=pk).first()
    if report is None:
        # Most likely a second click: the first has made the report a submission's.
        return redirect(step_url(project, "report"))
    agencies = {row.pk: row for row in agencies_for(project.organisation_id)}
    within = _("%(name)s (review within the organisation)")
    choices = [(key, row.name) for key, row in agencies.items() if row != project.organisation]
    choices.append((project.organisation_id, within % {"name": project.organisation}))
    previous = project.submissions.exclude(state=State.WITHDRAWN).last()
    usual = previous.agency_id if previous else choices[0][0] if len(choices) <= 2 else None
    form = HandoverForm(post_data(request), {"agency": usual}, choices)

    def save(entry: JsonDict, faults: list[Fault]) -> HttpResponse:
        submission = services.submit(user, project, entry | {"report": report.pk}, faults)
        messages.success(
            request, _("The revision was submitted. You can go on working in the draft.")
        )
        return redirect("submission", submission.pk)

    agency = agencies.get(whole_number(str(form.current("agency"))) or 0)
    context = page_context(request, project, "report") | {"report": report, "agency": agency}
    context["lacks_agency"] = len(choices) == 1
    context |= _agency_notices(user, report, agency) if agency else {}
    return edit_page(request, form, save, context, template="reviews/submit.html")


def _agency_notices(user: User, report: Report, agency: Organisation) -> JsonDict:
    departed = agency_reference.fixed_and_used(
        report.summary, agency_reference.fixed_settings(agency.pk)
    )
    reviewers = Membership.objects.filter(organisation=agency, role__in=Permission.REVIEW.value)
    barred = barred_editors(agency.pk, report.project_id or 0)
    others = reviewers.filter(user__is_active=True).exclude(user=user)
    return {
        "departed": departed,
        "lacks_reviewer": not others.exists(),
        "all_have_edited": others.exists() and not others.exclude(user__in=barred).exists(),
    }


def _unsubmitted_maps(project: Project) -> list[str]:
    """The names of the draft's map files that no revision holds."""
    frozen = ReportMap.objects.filter(report__submission__project=project).values("file")
    unsubmitted = project.intensitymap_set.exclude(file__in=frozen)
    return sorted(set(unsubmitted.values_list("file__name", flat=True)))


def restore(request: HttpRequest, pk: int) -> HttpResponse:
    """Show what restoring a revision would change, and restore it on a post."""
    user = current_user(request)
    submission = get_submission(user, pk)
    SubmissionPermissions(user, submission).require_role(Action.RESTORE)
    if (project := submission.project) is None:
        messages.error(request, fault_text(Fault("project_deleted")))
        return redirect("submission", pk)
    if request.method == "POST":
        try:
            keeps_copy = "keeps_copy" in request.POST
            copy = services.restore(
                user, submission, submitted_version(request), keeps_copy=keeps_copy
            )
        except InvalidState as error:
            messages.error(request, fault_text(error.faults[0]))
            project.refresh_from_db()
        else:
            done = _("The draft is now as revision %(number)s was.") % {"number": submission.number}
            kept = _("The former draft is kept as “%(name)s”.") % {"name": copy} if copy else ""
            messages.success(request, f"{done} {kept}")
            return redirect(project.project_type.url_name, project.pk)
    comparison = Comparison(submission, project, submission.report)
    context = page_context(request, project, "report") | comparison_context(request, comparison)
    context |= {
        "restored": submission,
        "is_preview": True,
        "names": [_("The draft"), _("Revision %(number)s") % {"number": submission.number}],
        "is_unsubmitted": not services.is_draft_submitted(project),
        "unsubmitted_maps": _unsubmitted_maps(project),
    }
    status = 409 if request.method == "POST" else 200
    return render(request, "reviews/restore.html", context, status=status)
