"""The one page of a submission, and what is done on it."""

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from riskweb.accounts.models import User
from riskweb.accounts.permissions import current_user
from riskweb.results.departure_text import name_with_id
from riskweb.reviews import services
from riskweb.reviews.agency_reference import later_check, rules_changed
from riskweb.reviews.forms import CommentForm, DecisionForm
from riskweb.reviews.models import Submission
from riskweb.reviews.permissions import get_submission
from riskweb.reviews.source import FrozenSource
from riskweb.reviews.views.context import page_context
from riskweb.runs.views import progress_response
from riskweb.ui.editing import fault_status
from riskweb.ui.labels import fault_text
from riskweb.ui.query import whole_number
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict


def page(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_submission(current_user(request), pk)
    submission.notices.filter(user=current_user(request), is_read=False).update(is_read=True)
    return _render(request, submission)


def _render(
    request: HttpRequest, submission: Submission, status: int = 200, **more: object
) -> HttpResponse:
    source, recalculation = FrozenSource(submission), submission.latest_run("recalculation")
    comment_form = CommentForm(None, {"object": request.GET.get("object")}, submission)
    context: JsonDict = page_context(request, submission, "submission") | {
        "threads": _threads(submission, source),
        "recalculation": recalculation,
        "outcome": (outcome := recalculation and recalculation.outcome()),
        "refusal": list(map(Fault.from_dict, outcome["refusal"] if outcome else ())),
        "effects_run": submission.latest_run("effects"),
        "later_check": later_check(submission),
        "rules_changed": rules_changed(submission),
        "decision_form": DecisionForm(None),
        "comment_form": comment_form,
    }
    earlier = [
        row for row in context["revisions"] if row.number < submission.number and row.is_decided
    ]
    context["previous"] = earlier[-1] if earlier else None
    context |= submission.project_type.review_context(request, source)
    return render(request, "reviews/submission.html", context | more, status=status)


def _threads(submission: Submission, source: FrozenSource) -> list[JsonDict]:
    comments = list(submission.comments.all())
    keys = {comment.object_key for comment in comments} - {""}
    objects = source.project_data.objects if keys else ()
    names = {item.id: name_with_id(item) for item in objects if item.id in keys}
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
    entry, faults = form.read()
    try:
        decision = entry | {"decision": request.POST.get("decision")}
        services.decide(current_user(request), submission, decision, faults)
    except InvalidInput as error:
        form.add_faults(error.faults)
        return _render(request, submission, fault_status(error), decision_form=form)
    messages.success(request, _("Your decision is recorded."))
    return _back(submission)


@require_POST
def comment(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_submission(current_user(request), pk)
    form = CommentForm(request.POST, {}, submission)
    entry, faults = form.read()
    reply_to = whole_number(request.POST.get("reply_to"))
    try:
        made = services.comment(
            current_user(request), submission, entry | {"reply_to": reply_to}, faults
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
    """Call `service` for a button that has nothing to fill in."""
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
