"""Who hears of a step in a review, and in which words."""

from functools import partial

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from riskweb.accounts.models import Membership, User
from riskweb.accounts.permissions import Permission
from riskweb.reviews import mail
from riskweb.reviews.models import Comment, Notice, State, Submission
from riskweb.reviews.permissions import visible_to


def notify(actor: User, submission: Submission, event: str, comment: Comment | None = None) -> None:
    """Store a notice for everybody concerned except the `actor`, and have it mailed."""
    link = settings.SITE_URL + reverse("submission", args=[submission.pk])
    Notice.objects.bulk_create(
        Notice(
            user=user,
            submission=submission,
            event=event,
            comment=comment,
            link=link + (f"#comment-{comment.pk}" if comment else ""),
            mail_due_at=timezone.now() if settings.SENDS_MAIL and user.email else None,
        )
        for user in _audience(submission, event).exclude(pk=actor.pk)
    )
    transaction.on_commit(mail.wake)


def _audience(submission: Submission, event: str) -> QuerySet[User]:
    """The users who take part in the review.

    All the agency's reviewers count until one of them takes part, and when their queue changes.
    """
    office = Membership.objects.filter(organisation=submission.office_id)
    agency = Membership.objects.filter(
        organisation=submission.agency_id, role__in=Permission.REVIEW.value
    )
    involved = {*submission.comments.values_list("author", flat=True), submission.closed_by_id}
    reviewing = agency.filter(user__in=involved - {None, submission.submitted_by_id})
    if event in (State.SUBMITTED, State.WITHDRAWN) or not reviewing.exists():
        reviewing = agency
    sending = office.filter(user__in=(involved | {submission.submitted_by_id}) - {None})
    if not sending.filter(user=submission.submitted_by_id).exists():
        # The submitter has left, and somebody must carry on.
        sending = office.filter(role__in=Permission.EDIT.value)
    members = Q(pk__in=reviewing.values("user")) | Q(pk__in=sending.values("user"))
    return User.objects.filter(members, is_active=True)


def notices_for(user: User) -> QuerySet[Notice]:
    """The user's notices of the submissions that they may still see."""
    return user.notices.filter(visible_to(user, "submission__"))


def _count_unread(user: User) -> int:
    # Every page asks, and building the query of rights costs more than this first look.
    has_any = Notice.objects.filter(user=user, is_read=False).exists()
    return notices_for(user).filter(is_read=False).count() if has_any else 0


def notices_context(request: HttpRequest) -> dict[str, object]:
    """A context processor for the number of unread notices, which is counted only if shown."""
    user = getattr(request, "user", None)
    return {"unread_notices": partial(_count_unread, user)} if isinstance(user, User) else {}
