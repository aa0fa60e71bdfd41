"""Submissions, their comments and notices, and each agency's rules."""

from typing import TYPE_CHECKING, Any, NoReturn, Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from riskweb.accounts.models import Organisation, User
from riskweb.projects.models import Project
from riskweb.projects.project_type import type_for_kind
from riskweb.reports.models import Report
from riskweb.runs.models import Run

if TYPE_CHECKING:
    from riskweb.reviews.project_type import ReviewedType


class Rules(models.Model):
    """What an organisation asks of the submissions that it receives."""

    organisation = models.OneToOneField(Organisation, models.CASCADE, related_name="review_rules")
    is_agency = models.BooleanField(default=False)
    """Whether other organisations see its name, and may submit to it."""
    fixed = models.JSONField(default=dict)
    """Settings of a project file, and the `currency` of the value of a life."""
    editors_may_approve = models.BooleanField(default=True)
    """Whether somebody who has edited a project may approve a revision of it."""
    version = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return f"Rules of {self.organisation}"


class State(models.TextChoices):
    SUBMITTED = "submitted", _("Submitted")
    CHANGES_REQUESTED = "changes_requested", _("Changes requested")
    APPROVED = "approved", _("Approved")
    REJECTED = "rejected", _("Rejected")
    WITHDRAWN = "withdrawn", _("Withdrawn")


DECISIONS = (State.APPROVED, State.CHANGES_REQUESTED, State.REJECTED)


class SubmissionQuerySet(models.QuerySet["Submission"]):
    def binding(self) -> Self:
        """Those that are approved or under review."""
        return self.filter(state__in=(State.SUBMITTED, State.APPROVED))

    def delete(self) -> NoReturn:
        raise TypeError("A submission is a record, and is never deleted.")


def outlives_project(collector: Any, field: Any, submissions: Any, using: str) -> None:
    """An `on_delete` rule: a submission stays, and a binding one protects its project."""
    if binding := [row for row in submissions if row.state in (State.SUBMITTED, State.APPROVED)]:
        models.PROTECT(collector, field, binding, using)  # type: ignore[arg-type]
    models.SET_NULL(collector, field, submissions, using)


class Submission(models.Model):
    """One revision of a project. Only `services` changes it, and only while it is open."""

    project = models.ForeignKey(Project, outlives_project, null=True, related_name="submissions")
    series = models.BigIntegerField()
    """The project's id, which stays when the project goes."""
    number = models.PositiveIntegerField()
    report = models.OneToOneField(Report, models.PROTECT, related_name="submission")
    office = models.ForeignKey(Organisation, models.PROTECT, related_name="sent_submissions")
    agency = models.ForeignKey(Organisation, models.PROTECT, related_name="received_submissions")
    submitted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    submitted_at = models.DateTimeField(auto_now_add=True)
    message = models.TextField(blank=True)
    fixed = models.JSONField()
    """The agency's `Rules.fixed` that it is checked against."""
    fixed_when_submitted = models.JSONField(default=dict)
    """Differs from `fixed` once it has been checked again against later rules."""
    runs = models.ManyToManyField(Run, related_name="submissions")

    state = models.CharField(max_length=20, choices=State, default=State.SUBMITTED)
    closed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    closed_at = models.DateTimeField(null=True)
    reason = models.TextField(blank=True)
    updated_at = models.DateTimeField(auto_now=True)

    # Anybody may change their name later.
    office_name = models.CharField(max_length=200)
    agency_name = models.CharField(max_length=200)
    submitted_by_name = models.CharField(max_length=310)
    closed_by_name = models.CharField(max_length=310, blank=True)

    objects = SubmissionQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["series", "number"], name="one_revision"),
            models.UniqueConstraint(
                fields=["series"], condition=models.Q(state="submitted"), name="one_open_revision"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.report.name}, revision {self.number}"

    def save(self, *args: Any, **options: Any) -> None:
        if not self._state.adding:
            raise TypeError("A submission is frozen.")
        super().save(*args, **options)

    def delete(self, *args: Any, **options: Any) -> NoReturn:
        Submission.objects.none().delete()

    @property
    def project_type(self) -> "ReviewedType":
        """The object that answers for the kind of project that was submitted."""
        return type_for_kind(self.report.kind)

    @property
    def is_open(self) -> bool:
        return self.state == State.SUBMITTED

    @property
    def is_decided(self) -> bool:
        return self.state in DECISIONS

    @property
    def has_later_rules(self) -> bool:
        """Whether it was checked again against rules that changed after it was submitted."""
        return self.fixed != self.fixed_when_submitted

    def latest_run(self, kind: str) -> Run | None:
        return self.runs.filter(kind=kind).select_related("created_by").first()


class Comment(models.Model):
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="comments")
    reply_to = models.ForeignKey("self", models.PROTECT, null=True, related_name="replies")
    object_key = models.CharField(max_length=200, blank=True)
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    author_name = models.CharField(max_length=310)
    organisation_name = models.CharField(max_length=200)
    text = models.TextField()
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Comment {self.pk}"


class Notice(models.Model):
    """Tells one user of a step in a review. It is stored with that step, and mailed later."""

    user = models.ForeignKey(User, models.CASCADE, related_name="notices")
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="notices")
    event = models.CharField(max_length=20)
    """A `State`, "commented" or "checked_again"."""
    comment = models.ForeignKey(Comment, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    is_read = models.BooleanField(default=False)

    link = models.TextField()
    mail_due_at = models.DateTimeField(null=True, db_index=True)
    """Empty when no mail is owed."""
    mail_attempts = models.PositiveSmallIntegerField(default=0)

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["user", "is_read"], name="unread_notices")]

    def __str__(self) -> str:
        return f"Notice {self.pk}"
