"""Who sees a submission, and who may do what with it in which state."""

from collections.abc import Collection
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from riskweb.accounts.models import Organisation, User
from riskweb.accounts.permissions import Permission, organisations_for, require_permission
from riskweb.exceptions import InvalidState
from riskweb.projects.models import SITE, Change
from riskweb.reviews.models import Rules, State, Submission
from simulations.validation.faults import Fault


class _Needs(NamedTuple):
    in_office: Permission | None
    by_agency: bool
    """Whether the agency's reviewers and administrators may."""
    states: Collection[State]
    name: str


class Action(Enum):
    """What can be done with a submission, each with the roles and states that allow it."""

    COMMENT = _Needs(
        Permission.COMMENT, True, (State.SUBMITTED, State.CHANGES_REQUESTED), "comment"
    )
    DECIDE = _Needs(None, True, (State.SUBMITTED,), "decide")
    CHECK_AGAIN = _Needs(None, True, (State.SUBMITTED,), "check_again")
    WITHDRAW = _Needs(Permission.EDIT, False, (State.SUBMITTED,), "withdraw")
    RECALCULATE = _Needs(Permission.COMMENT, True, tuple(State), "recalculate")
    RESTORE = _Needs(Permission.EDIT, False, tuple(State), "restore")


def visible_to(user: User, path: str = "") -> Q:
    """The condition for the submissions that a user may see.

    `path` leads from another model to its submission, as in "submission__".
    """
    return Q(**{f"{path}office__in": organisations_for(user)}) | Q(
        **{f"{path}agency__in": organisations_for(user, Permission.REVIEW)}
    )


def submissions_for(user: User) -> QuerySet[Submission]:
    """The submissions that a user may see. An agency sees nothing else of an office."""
    return Submission.objects.filter(visible_to(user)).select_related("report")


def get_submission(user: User, pk: int) -> Submission:
    return get_object_or_404(submissions_for(user), pk=pk)


def get_site_submission(user: User, pk: int) -> Submission:
    """A site project's submission, for what only those have, such as maps and factors."""
    return get_object_or_404(submissions_for(user), pk=pk, report__kind=SITE)


def agencies_for(office_id: int) -> QuerySet[Organisation]:
    """The organisations that an office can submit to, itself included."""
    return Organisation.objects.filter(Q(review_rules__is_agency=True) | Q(pk=office_id))


def barred_editors(agency_id: int, project_id: int) -> QuerySet[User]:
    """Those who have edited the project, if the agency's rules keep them from approving it."""
    if not Rules.objects.filter(organisation=agency_id, editors_may_approve=False).exists():
        return User.objects.none()
    # The steps of a review are logged too, but only restoring changes the project.
    is_edit = ~Q(model="revision") | Q(after__event="restored")
    return User.objects.filter(
        pk__in=Change.objects.filter(is_edit, project=project_id).values("user")
    )


class SubmissionPermissions:
    """What one user may do with one submission."""

    def __init__(self, user: User, submission: Submission) -> None:
        self.user, self.submission = user, submission
        self.is_submitter = user.pk == submission.submitted_by_id
        roles = dict(user.memberships.values_list("organisation", "role"))
        self.office_role = roles.get(submission.office_id)
        self.reviews = roles.get(submission.agency_id) in Permission.REVIEW.value

    def has_role_for(self, action: Action) -> bool:
        needs = action.value
        if action is Action.DECIDE and self.is_submitter:
            return False
        in_office = needs.in_office is not None and self.office_role in needs.in_office.value
        return in_office or (needs.by_agency and self.reviews)

    def allowed(self) -> dict[str, bool]:
        """Whether the user may take each action now, by its name."""
        return {
            action.value.name: self.has_role_for(action)
            and self.submission.state in action.value.states
            for action in Action
        }

    def require_role(self, action: Action) -> None:
        """Give 404 or 403 unless the user's role allows the action, whatever the state."""
        if not (self.office_role or self.reviews):
            raise Http404
        if not self.has_role_for(action):
            raise PermissionDenied
        # Once more where all rights are granted, so that a replay can check this one too.
        needs = action.value
        if needs.by_agency and self.reviews:
            require_permission(self.user, Permission.REVIEW, self.submission.agency_id)
        elif needs.in_office:
            require_permission(self.user, needs.in_office, self.submission.office_id)

    @cached_property
    def is_barred_from_approving(self) -> bool:
        submission = self.submission
        return (
            barred_editors(submission.agency_id, submission.series).filter(pk=self.user.pk).exists()
        )

    def require(self, action: Action) -> None:
        """As `require_role`, and raise `InvalidState` if the submission's state forbids it."""
        self.require_role(action)
        submission = self.submission
        if submission.state not in action.value.states:
            params = {"number": submission.number, "state": submission.get_state_display()}
            raise InvalidState([Fault("review_closed", (), params)])

    @property
    def side(self) -> Organisation:
        """The organisation that the user speaks for: the agency or the office."""
        is_agency = self.reviews and not self.is_submitter
        return self.submission.agency if is_agency else self.submission.office
