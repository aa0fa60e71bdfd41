"""Endpoints for submitting a report, reviewing it, and reading the frozen revision."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from pydantic import Field

from riskweb.accounts.permissions import Permission, organisations_for
from riskweb.api.endpoints import projects, results, runs
from riskweb.api.endpoints.projects import PROJECT
from riskweb.api.endpoints.reports import FILES, headline
from riskweb.api.pagination import Filter, ListSpec, changed_since
from riskweb.api.request import ApiRequest
from riskweb.api.routing import ANY_FILE, Router
from riskweb.api.schemas import review as schemas
from riskweb.api.schemas.common import page_schema
from riskweb.exceptions import InvalidState
from riskweb.projects.models import Project
from riskweb.projects.permissions import get_project, get_project_or_study
from riskweb.reports.downloads import file_response
from riskweb.reports.models import Report, ReportMap
from riskweb.reviews import services
from riskweb.reviews.agency_reference import departs_from_fixed, later_check
from riskweb.reviews.comparison import Comparison
from riskweb.reviews.downloads import record_response, uploaded_map
from riskweb.reviews.models import Comment, Submission
from riskweb.reviews.permissions import (
    Action,
    SubmissionPermissions,
    get_site_submission,
    get_submission,
    submissions_for,
)
from riskweb.reviews.schemas import Decision, Handover, Remark
from riskweb.ui.query import RowId
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Id, Schema, validate_or_raise, validate_partial

route = Router(
    "Submissions",
    "A submitted report is a frozen revision. The office's members see it, and so do the agency's "
    "reviewers and administrators. Nobody decides on their own submission.",
)

SUBMISSION = "submissions/<int:submission_id>/"


class Restoring(Schema):
    keep_copy: bool = Field(
        description="Whether the present draft is kept as a copy. If not, its maps that no "
        "revision holds are deleted too; `comparison/` lists them."
    )


class OfVariant(Schema):
    variant: Id | None = Field(None, description="By default the recommended one.")


class Against(Schema):
    to: RowId | None = Field(None, description="Another submission of the series; else the draft.")


def represent(row: Submission) -> schemas.Submission:
    return {
        "id": row.pk,
        "name": row.report.name,
        "kind": row.report.kind,
        "revision": row.number,
        "office": row.office_id,
        "agency": row.agency_id,
        "submitted_by": row.submitted_by_name,
        "closed_by": row.closed_by_name or None,
        "series": row.series,
        "state": row.state,
        "office_name": row.office_name,
        "agency_name": row.agency_name,
        "message": row.message,
        "reason": row.reason,
        "submitted_at": row.submitted_at,
        "closed_at": row.closed_at,
        "updated_at": row.updated_at,
        "input_hash": row.report.input_hash,
        "headline": headline(row.report),
        "fixed": row.fixed,
        "fixed_when_submitted": row.fixed_when_submitted,
        "departs_from_fixed": departs_from_fixed(row.report.summary, row.fixed),
    }


@contextmanager
def _lock_if_unchanged(call: ApiRequest, submission: Submission) -> Iterator[None]:
    with services.lock_submission(submission):
        call.require_unchanged(represent(submission))
        yield


def _get_permitted(call: ApiRequest, submission_id: int, action: Action) -> Submission:
    """The submission, if the user's role allows the action."""
    submission = get_submission(call.user, submission_id)
    SubmissionPermissions(call.user, submission).require_role(action)
    return submission


@route(
    "POST",
    f"{PROJECT}submissions/",
    "Submit a finished report",
    body=Handover,
    example={"report": 1, "agency": 2, "message": "For your approval."},
    status=201,
    location="submissions/{id}/",
)
def submit(call: ApiRequest, project_id: int) -> schemas.Submission:
    """409 if the project has changed since the report, or a revision is still under review.

    Another organisation must first have set `is_agency` in its rules for review."""
    return submit_report(call, get_project(call.user, project_id, Permission.EDIT))


def submit_report(call: ApiRequest, project: Project) -> schemas.Submission:
    """Submit the report that the body names, for a site project or a study."""
    sent, faults = call.body()
    report_id = validate_partial(Handover, sent)[0].report
    if (
        report_id
        and not Report.objects.filter(
            pk=report_id, organisation__in=organisations_for(call.user)
        ).exists()
    ):
        faults.append(Fault("not_found", ("report",)))
    return represent(services.submit(call.user, project, sent, faults))


_SUBMISSIONS = ListSpec(
    {"id": "pk", "updated_at": "updated_at"},
    state=Filter(schemas.StateName, "`submitted` gives the queue.", ["state"]),
    series=Filter(RowId, "Only the revisions of this project.", ["series"]),
    office=Filter(RowId, "Only those from this organisation.", ["office"]),
    agency=Filter(RowId, "Only those to this organisation.", ["agency"]),
    changed_since=changed_since("updated_at"),
)


@route(
    "GET",
    "submissions/",
    "List submissions",
    returns=page_schema(schemas.Submission),
    query=_SUBMISSIONS.query,
)
def list_submissions(call: ApiRequest) -> JsonDict:
    return _SUBMISSIONS.page(call, submissions_for(call.user), represent)


@route("GET", SUBMISSION, "Read a submission", has_etag=True)
def read_submission(call: ApiRequest, submission_id: int) -> schemas.Submission:
    return represent(get_submission(call.user, submission_id))


@route(
    "GET",
    f"{SUBMISSION}findings/",
    "Read what needs a look",
    query=OfVariant,
)
def read_findings(call: ApiRequest, submission_id: int) -> schemas.Findings:
    report = (submission := get_submission(call.user, submission_id)).report
    result, variant = report.result(), call.query.variant or report.summary["variant"]
    if variant and all(entry["id"] != variant for entry in result["variants"]):
        raise Http404
    later = later_check(submission)
    return {
        **submission.project_type.findings(submission, variant),
        "run": submission.runs.filter(kind="effects").latest("pk").pk,
        "checked_again_at": later.created_at if later else None,
    }


@route(
    "POST", f"{SUBMISSION}findings/", "Check again with today's catalogue and rules", **runs.STARTED
)
def check_again(call: ApiRequest, submission_id: int) -> runs.Run:
    return runs.represent_by_id(
        call, services.check_again(call.user, get_submission(call.user, submission_id)).pk
    )


@route(
    "POST",
    f"{SUBMISSION}decision/",
    "Decide on a submission",
    body=Decision,
    example={"decision": "approved", "reason": "As proposed."},
    takes_if_match=True,
)
def decide(call: ApiRequest, submission_id: int) -> schemas.Submission:
    """A decision is final. Of two at once, the second gets 409. So does an approval by somebody
    who has edited the project, if the agency's rules forbid that."""
    submission = _get_permitted(call, submission_id, Action.DECIDE)
    sent = call.body()
    with _lock_if_unchanged(call, submission):
        services.decide(call.user, submission, *sent)
    return represent(submission)


@route(
    "GET", f"{SUBMISSION}decision.pdf", "Download the decision record", files=["application/pdf"]
)
def download_decision(call: ApiRequest, submission_id: int) -> HttpResponse:
    submission = get_submission(call.user, submission_id)
    if not submission.is_decided:
        raise InvalidState([Fault("not_decided")])
    return record_response(submission)


@route(
    "POST",
    f"{SUBMISSION}withdrawal/",
    "Withdraw a submission",
    takes_if_match=True,
)
def withdraw(call: ApiRequest, submission_id: int) -> schemas.Submission:
    submission = _get_permitted(call, submission_id, Action.WITHDRAW)
    with _lock_if_unchanged(call, submission):
        services.withdraw(call.user, submission)
    return represent(submission)


def _comment(row: Comment) -> schemas.Comment:
    return {
        "id": row.pk,
        "reply_to": row.reply_to_id,
        "object": row.object_key or None,
        "author": row.author_name,
        "organisation": row.organisation_name,
        "text": row.text,
        "created_at": row.created_at,
    }


_COMMENTS = ListSpec(
    {"id": "pk"},
    object=Filter(Id, "Only those on this object.", ["object_key"]),
    changed_since=changed_since("created_at"),
)


@route(
    "GET",
    f"{SUBMISSION}comments/",
    "List comments",
    returns=page_schema(schemas.Comment),
    query=_COMMENTS.query,
)
def list_comments(call: ApiRequest, submission_id: int) -> JsonDict:
    return _COMMENTS.page(call, get_submission(call.user, submission_id).comments.all(), _comment)


@route(
    "POST",
    f"{SUBMISSION}comments/",
    "Comment or reply",
    body=Remark,
    example={"text": "Is it lived in all year?", "object": "house"},
    status=201,
)
def create_comment(call: ApiRequest, submission_id: int) -> schemas.Comment:
    submission = _get_permitted(call, submission_id, Action.COMMENT)
    return _comment(services.comment(call.user, submission, *call.body()))


@route("GET", f"{SUBMISSION}files/<slug:kind>/", "Download a frozen file", **FILES)
def download_submission(call: ApiRequest, submission_id: int, kind: str) -> HttpResponse:
    return file_response(get_submission(call.user, submission_id).report, kind)


@route(
    "GET",
    f"{SUBMISSION}tables/<slug:table>.<slug:suffix>",
    "Download a revision as a table or a layer",
    **results.TABLE_FILES,
)
def download_frozen_table(
    call: ApiRequest, submission_id: int, table: str, suffix: str
) -> HttpResponse:
    """As for a project. The figures are worked out afresh from the frozen input."""
    return results.table_response(
        get_site_submission(call.user, submission_id).report.project_data(), table, suffix
    )


_MAPS = ListSpec({"id": "pk"})


def _map(row: ReportMap) -> schemas.FrozenMap:
    return {
        "id": row.pk,
        "file_name": row.file.name,
        "variant": row.variant or None,
        "hazard": row.hazard,
        "return_period": row.return_period,
    }


@route(
    "GET",
    f"{SUBMISSION}maps/",
    "List the frozen maps",
    returns=page_schema(schemas.FrozenMap),
    query=_MAPS.query,
)
def list_maps(call: ApiRequest, submission_id: int) -> JsonDict:
    maps = get_submission(call.user, submission_id).report.maps
    return _MAPS.page(call, maps.select_related("file").defer("details", "file__content"), _map)


@route(
    "GET",
    f"{SUBMISSION}maps/<int:map_id>/",
    "Download a map as it was uploaded",
    files=[ANY_FILE],
)
def download_map(call: ApiRequest, submission_id: int, map_id: int) -> HttpResponse:
    return uploaded_map(get_submission(call.user, submission_id), map_id)


@route(
    "GET",
    f"{SUBMISSION}comparison/",
    "Compare a revision with another",
    query=Against,
)
def compare(call: ApiRequest, submission_id: int) -> schemas.Comparison:
    """This revision is `before`. Only the office can compare with its draft."""
    submission = get_submission(call.user, submission_id)
    other: Report | Project
    if call.query.to:
        others = submissions_for(call.user).filter(series=submission.series)
        other = get_object_or_404(others, pk=call.query.to).report
    else:
        other = get_project_or_study(call.user, submission.series)
    comparison = Comparison(submission, submission.report, other)
    return {
        "changes": list(map(submission.project_type.change_as_dict, comparison.changes())),
        "maps": [
            {"where": row.subject, "before": row.before, "after": row.after}
            for row in comparison.changed_maps()
        ],
        "figures": [
            {"situation": f.group, "label": f.label, "before": f.before, "after": f.after}
            for f in comparison.figures()
        ],
    }


@route("POST", f"{SUBMISSION}recalculation/", "Run the frozen input again", **runs.STARTED)
def recalculate(call: ApiRequest, submission_id: int) -> runs.Run:
    return runs.represent_by_id(
        call, services.recalculate(call.user, get_submission(call.user, submission_id)).pk
    )


@route(
    "GET",
    f"{SUBMISSION}recalculation/",
    "Read whether the result was the same",
)
def read_recalculation(call: ApiRequest, submission_id: int) -> schemas.Recalculation:
    """Of the latest recalculation."""
    submission = get_submission(call.user, submission_id)
    if (run := submission.latest_run("recalculation")) is None:
        raise Http404
    outcome = json.loads(runs.result_text(run))
    return outcome | {
        "refusal": [str(Fault.from_dict(fault)) for fault in outcome["refusal"]],
        "corrections": submission.report.corrections(),
    }


@route(
    "POST",
    f"{SUBMISSION}restoration/",
    "Restore a revision as the draft",
    body=Restoring,
    example={"keep_copy": True},
    returns=projects.StoredProject,
    takes_if_match=True,
)
def restore(call: ApiRequest, submission_id: int) -> JsonDict:
    """All entries get new numbers. If-Match takes the project's ETag."""
    submission = _get_permitted(call, submission_id, Action.RESTORE)
    options = validate_or_raise(Restoring, *call.body())
    if code := submission.project_type.api_restore_refusal:
        raise InvalidState([Fault(code)])
    if (project := submission.project) is None:
        raise InvalidState([Fault("project_deleted")])
    with projects.lock_if_unchanged(call, project):
        services.restore(call.user, submission, project.edit_count, keeps_copy=options.keep_copy)
        return projects.represent(project)
