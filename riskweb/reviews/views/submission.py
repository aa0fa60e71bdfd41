"""The one page of a submission, and what is done on it."""

from collections.abc import Callable

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from riskweb.accounts.models import User
from riskweb.accounts.permissions import current_user
from riskweb.reports import recommendation
from riskweb.reports.report_data import CoverInfo, ReportData
from riskweb.results.departure_text import name_with_id
from riskweb.reviews import services, studies
from riskweb.reviews.agency_reference import fixed_and_used, later_check, rules_changed
from riskweb.reviews.findings import Findings
from riskweb.reviews.forms import CommentForm, DecisionForm
from riskweb.reviews.models import Submission
from riskweb.reviews.permissions import get_submission
from riskweb.reviews.views.context import FrozenSource, page_context
from riskweb.runs.views import progress_response
from riskweb.ui.editing import fault_status
from riskweb.ui.labels import fault_text
from riskweb.ui.query import whole_number
from simulations.site import Project
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict
from simulations.verdicts import crosses_one

_DEPARTURES_PER_PAGE = 25
_MAX_SUGGESTED_OBJECTS = 2000


def page(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_submission(current_user(request), pk)
    submission.notices.filter(user=current_user(request), is_read=False).update(is_read=True)
    return _render(request, submission)


def _render(
    request: HttpRequest, submission: Submission, status: int = 200, **more: object
) -> HttpResponse:
    source, recalculation = FrozenSource(submission), submission.latest_run("recalculation")
    is_of_study = submission.report.is_of_study
    comment_form = CommentForm(
        None, {"object": request.GET.get("object")}, of_objects=not is_of_study
    )
    context: JsonDict = page_context(request, submission, "submission") | {
        "threads": _threads(submission, source),
        "recalculation": recalculation,
        "outcome": (outcome := recalculation and recalculation.outcome()),
        "refusal": list(map(Fault.from_dict, outcome["refusal"] if outcome else ())),
        "later_check": later_check(submission),
        "rules_changed": rules_changed(submission),
        "decision_form": DecisionForm(None),
        "comment_form": comment_form,
    }
    earlier = [
        row for row in context["revisions"] if row.number < submission.number and row.is_decided
    ]
    context["previous"] = earlier[-1] if earlier else None
    context |= _of_study(submission) if is_of_study else _of_site(request, submission, source)
    return render(request, "reviews/submission.html", context | more, status=status)


def _of_study(submission: Submission) -> JsonDict:
    shown, summary = studies.study_result_view(submission), submission.report.summary
    return {
        "shown": shown,
        "departed": fixed_and_used(summary, submission.fixed),
        "together": studies.ratio_with_fixed(submission, summary["variant"]),
        "effects_run": submission.latest_run("effects"),
    }


def _of_site(request: HttpRequest, submission: Submission, source: FrozenSource) -> JsonDict:
    report = submission.report
    project_data, result = source.project_data, report.result()
    report_data = ReportData(
        project_data, result, CoverInfo(submission.office_name, report.created_at)
    )
    chosen = (v for v in result["variants"] if v["id"] == request.GET.get("variant"))
    variant = next(chosen, report_data.tables.after)
    variant_id = variant["id"] if variant else None
    hazards, variants = (
        {h.id: h.label for h in project_data.hazards},
        report_data.tables.variant_names,
    )
    maps = report.maps.select_related("file").defer("details", "file__content")
    return _findings(request, submission, project_data, result, variant) | {
        "project_data": project_data,
        "statement": recommendation.recommendation_text(report_data),
        "money": report_data.tables.money,
        "before": result["baseline"],
        "variant": variant,
        "variant_name": report_data.tables.variant_names.get(variant_id or ""),
        "drawn": next((v for v in result["simulation"]["variants"] if v["id"] == variant_id), None),
        "urls": {
            "before": source.url("factors"),
            "after": source.url("factors", variant=variant_id),
            "ratio": source.url("ratio-factors", variant=variant_id),
        },
        "suggested_objects": project_data.objects[:_MAX_SUGGESTED_OBJECTS],
        "maps": [(m, hazards.get(m.hazard, m.hazard), variants.get(m.variant or "")) for m in maps],
    }


def _findings(
    request: HttpRequest,
    submission: Submission,
    project_data: Project,
    result: JsonDict,
    variant: JsonDict | None,
) -> JsonDict:
    findings = Findings(submission, project_data, result, variant["id"] if variant else None)
    effects, checks = findings.effects(), findings.checks()
    of_catalogue = [effect for effect in effects if effect.departure.kind != "setting"]
    shown = Paginator(of_catalogue, _DEPARTURES_PER_PAGE).get_page(request.GET.get("page"))
    together = findings.ratio_with_all_defaults()
    return {
        "effects_run": findings.run,
        "settings": [(e, findings.text(e), None) for e in effects if e.departure.kind == "setting"],
        "departures_page": shown,
        "departures": [(e, findings.text(e), findings.object_id(e)) for e in shown],
        "together": together,
        "whose": findings.whose_values(),
        "of_agency_alone": findings.ratio_with_agencys_alone(),
        "together_crosses": variant and crosses_one([together, variant["benefit_cost_ratio"]]),
        "has_unknown_effects": findings.calculated
        and not all(effect.is_known for effect in effects),
        "found": [check for check in checks if check.texts],
        "clear": [check for check in checks if not check.texts],
    }


def _threads(submission: Submission, source: FrozenSource) -> list[JsonDict]:
    comments = list(submission.comments.all())
    wanted = {comment.object_key for comment in comments} - {""}
    objects = source.project_data.objects if wanted else ()
    names = {item.id: name_with_id(item) for item in objects if item.id in wanted}
    threads: dict[int, JsonDict] = {}
    for comment in comments:
        thread = {
            "first": comment,
            "comments": [],
            "object": names.get(comment.object_key),
            "object_url": source.url("factors", object=comment.object_key),
        }
        threads.setdefault(comment.reply_to_id or comment.pk, thread)["comments"].append(comment)
    return list(threads.values())


def _back(submission: Submission, anchor: str = "") -> HttpResponse:
    return redirect(reverse("submission", args=[submission.pk]) + anchor)


@require_POST
def decide(request: HttpRequest, pk: int) -> HttpResponse:
    submission, form = get_submission(current_user(request), pk), DecisionForm(request.POST)
    typed, faults = form.read()
    try:
        decision = typed | {"decision": request.POST.get("decision")}
        services.decide(current_user(request), submission, decision, faults)
    except InvalidInput as error:
        form.add_faults(error.faults)
        return _render(request, submission, fault_status(error), decision_form=form)
    messages.success(request, _("Your decision is recorded."))
    return _back(submission)


@require_POST
def comment(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_submission(current_user(request), pk)
    form = CommentForm(request.POST, {}, of_objects=not submission.report.is_of_study)
    typed, faults = form.read()
    reply_to = whole_number(request.POST.get("reply_to"))
    try:
        made = services.comment(
            current_user(request), submission, typed | {"reply_to": reply_to}, faults
        )
    except InvalidInput as error:
        form.add_faults(error.faults)
        return _render(
            request, submission, fault_status(error), comment_form=form, reply_to=reply_to
        )
    return _back(submission, f"#comment-{made.pk}")


@require_POST
def act(
    request: HttpRequest, pk: int, service: Callable[[User, Submission], object], anchor: str = ""
) -> HttpResponse:
    """For the buttons that come with nothing to fill in."""
    submission = get_submission(current_user(request), pk)
    try:
        service(current_user(request), submission)
    except InvalidInput as error:
        messages.error(request, fault_text(error.faults[0]))
        return _render(request, submission, fault_status(error))
    return _back(submission, anchor)


def progress(request: HttpRequest, pk: int, run_id: int) -> HttpResponse:
    return progress_response(
        request, get_submission(current_user(request), pk).runs.filter(pk=run_id)
    )
