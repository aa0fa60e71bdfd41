"""Every step of a review. Each holds a lock, so two people at once cannot both take it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.db import transaction
from django.utils import timezone

from riskweb.accounts.models import Organisation, User
from riskweb.accounts.permissions import Permission, require_permission
from riskweb.accounts.services import is_name_taken
from riskweb.events.models import EventType, record_event
from riskweb.exceptions import EditConflict, InvalidState
from riskweb.projects.models import Project
from riskweb.projects.services.edit import Edit, editing
from riskweb.reports.services import is_current, map_files
from riskweb.reviews import agency_reference, notices
from riskweb.reviews.models import Comment, Rules, State, Submission
from riskweb.reviews.permissions import Action, SubmissionPermissions, agencies_for
from riskweb.reviews.schemas import Decision, Handover, Remark, RulesEntry
from riskweb.reviews.signals import draft_copied
from riskweb.runs import services as runs
from riskweb.runs.models import Run
from simulations.validation.faults import Fault, InvalidInput, escape_and_truncate
from simulations.validation.paths import JsonDict
from simulations.validation.schema import validate_or_raise

PriorFaults = Sequence[Fault]


@transaction.atomic
def submit(
    user: User, project: Project, data: JsonDict, prior_faults: PriorFaults = ()
) -> Submission:
    """Submit a finished, current report as the project's next revision.

    The report holds the input, the maps and the result, so this one step freezes them all.
    """
    require_permission(user, Permission.EDIT, project.organisation_id)
    runs.lock(project.pk)
    project.refresh_from_db()
    agencies = agencies_for(project.organisation_id)

    def faults(entry: Handover) -> Iterator[Fault]:
        if not agencies.filter(pk=entry.agency or 0).exists():
            yield Fault("unknown_agency", ("agency",))

    handover = validate_or_raise(Handover, data, prior_faults, faults)
    if waiting := project.submissions.filter(state=State.SUBMITTED).first():
        raise InvalidState([Fault("already_under_review", (), {"number": waiting.number})])
    report = project.reports.filter(pk=handover.report).first()
    if report is None or not is_current(report, project):
        raise InvalidState([Fault("report_out_of_date")])
    if report.finished_at is None:
        raise InvalidState([Fault("report_unfinished")])

    agency = agencies.get(pk=handover.agency)
    fixed = agency_reference.fixed_settings(agency.pk)
    project.reports.filter(pk=report.pk).update(project=None)
    submission = project.submissions.create(
        series=project.pk,
        number=report.revision,
        report=report,
        office=project.organisation,
        office_name=project.organisation.name,
        agency=agency,
        agency_name=agency.name,
        submitted_by=user,
        submitted_by_name=str(user),
        message=handover.message,
        fixed=fixed,
        fixed_when_submitted=fixed,
    )
    _queue_effects(user, submission)
    _announce(user, submission)
    return submission


def decide(
    user: User, submission: Submission, data: JsonDict, prior_faults: PriorFaults = ()
) -> None:
    def faults(entry: Decision) -> Iterator[Fault]:
        if entry.decision not in (None, State.APPROVED) and not (entry.reason or "").strip():
            yield Fault("decision_needs_reason", ("reason",))

    with _step(user, submission, Action.DECIDE) as permissions:
        decision = validate_or_raise(Decision, data, prior_faults, faults)
        if State(decision.decision) == State.APPROVED and permissions.is_barred_from_approving:
            raise InvalidState([Fault("editor_may_not_approve")])
        _close(user, submission, State(decision.decision), decision.reason)


def withdraw(user: User, submission: Submission) -> None:
    with _step(user, submission, Action.WITHDRAW):
        _close(user, submission, State.WITHDRAWN, "")


def comment(
    user: User, submission: Submission, data: JsonDict, prior_faults: PriorFaults = ()
) -> Comment:
    def faults(entry: Remark) -> Iterator[Fault]:
        if not (entry.text or "").strip():
            yield Fault("required", ("text",))
        if entry.reply_to and not submission.comments.filter(pk=entry.reply_to).exists():
            yield Fault("unknown_comment", ("reply_to",))
        report = submission.report
        if entry.object and (
            not submission.project_type.has_objects
            or all(o.id != entry.object for o in report.project_data().objects)
        ):
            yield Fault("unknown_object", ("object",), {"id": escape_and_truncate(entry.object)})

    SubmissionPermissions(user, submission).require(Action.COMMENT)
    remark = validate_or_raise(Remark, data, prior_faults, faults)
    with _step(user, submission, Action.COMMENT) as permissions:
        answered = submission.comments.filter(pk=remark.reply_to or 0).first()
        made = submission.comments.create(
            # A reply to a reply joins the same thread.
            reply_to_id=(answered.reply_to_id or answered.pk) if answered else None,
            object_key=answered.object_key if answered else remark.object or "",
            author=user,
            author_name=str(user),
            organisation_name=permissions.side.name,
            text=remark.text,
        )
        notices.notify(user, submission, "commented", made)
        _record(EventType.COMMENTED, submission)
    return made


def check_again(user: User, submission: Submission) -> Run:
    """Queue a check against the agency's catalogue and rules as they are now."""
    with _step(user, submission, Action.CHECK_AGAIN):
        if faults := runs.quota_faults(user):
            raise InvalidInput(faults)
        former = submission.runs.filter(kind="effects").latest("pk")
        _update(submission, fixed=agency_reference.fixed_settings(submission.agency_id))
        run = _queue_effects(user, submission)
        if not agency_reference.is_same(former.options, run.options):
            notices.notify(user, submission, "checked_again")
        return run


def recalculate(user: User, submission: Submission) -> Run:
    """Queue a run of the frozen input, or return the one that is under way."""
    with _step(user, submission, Action.RECALCULATE) as permissions:
        if (latest := submission.latest_run("recalculation")) and latest.is_active:
            return latest
        run = runs.queue(user, permissions.side.pk, "recalculation", {})
        submission.runs.add(run)
        return run


def is_draft_submitted(project: Project) -> bool:
    """Whether some revision holds all of the draft, maps too, so that restoring loses nothing."""
    fingerprint = project.project_type.fingerprint(project)
    rows = project.submissions.filter(report__input_hash=fingerprint or "")
    return any(map_files(row.report) == map_files(project) for row in rows.select_related("report"))


def restore(
    user: User, submission: Submission, edit_count_seen: int, *, keeps_copy: bool
) -> Project | None:
    """Make the revision the project's draft again. Returns any copy of the former draft."""
    SubmissionPermissions(user, submission).require(Action.RESTORE)
    if submission.project is None:
        raise InvalidState([Fault("project_deleted")])
    with editing(user, submission.project) as edit:
        if edit.project.edit_count - 1 != edit_count_seen:
            raise InvalidState([Fault("draft_changed_meanwhile")])
        copy = submission.project_type.duplicate(user, edit.project) if keeps_copy else None
        if copy:
            draft_copied.send(Project, original=edit.project, copy=copy)
        submission.project_type.restore(edit, submission.report, submission.number)
    return copy


@transaction.atomic
def save_rules(
    user: User,
    organisation: Organisation,
    data: JsonDict,
    version: int,
    prior_faults: PriorFaults = (),
) -> None:
    def faults(entry: RulesEntry) -> Iterator[Fault]:
        if entry.fixed.value_of_life is not None and entry.fixed.currency is None:
            yield Fault("required", ("fixed", "currency"))
        if (
            entry.is_agency
            and not rules.is_agency
            and is_name_taken(organisation, organisation.name)
        ):
            yield Fault("organisation_name_taken", ("is_agency",))

    require_permission(user, Permission.MANAGE, organisation.pk)
    Organisation.objects.select_for_update(no_key=True).get(pk=organisation.pk)
    rules, _made = Rules.objects.get_or_create(organisation=organisation)
    if rules.version != version:
        raise EditConflict(rules.version)
    entry = validate_or_raise(RulesEntry, data, prior_faults, faults)
    rules.is_agency, rules.fixed = entry.is_agency, entry.fixed.as_entry()
    if entry.editors_may_approve is not None:
        rules.editors_may_approve = entry.editors_may_approve
    rules.version += 1
    rules.save()


@contextmanager
def lock_submission(submission: Submission) -> Iterator[None]:
    """A transaction in which the submission is locked and freshly loaded."""
    with transaction.atomic():
        # The project first, as everywhere, or a deletion of it could deadlock with this.
        list(Project.objects.select_for_update().filter(pk=submission.series).values_list("pk"))
        submission.refresh_from_db(from_queryset=Submission.objects.select_for_update())
        yield


@contextmanager
def _step(user: User, submission: Submission, action: Action) -> Iterator[SubmissionPermissions]:
    SubmissionPermissions(user, submission).require_role(action)
    with lock_submission(submission):
        (permissions := SubmissionPermissions(user, submission)).require(action)
        yield permissions


def _update(submission: Submission, **fields: object) -> None:
    Submission.objects.filter(pk=submission.pk).update(updated_at=timezone.now(), **fields)
    submission.refresh_from_db()


def _close(user: User, submission: Submission, state: State, reason: str) -> None:
    closer = {"closed_by": user, "closed_by_name": str(user), "closed_at": timezone.now()}
    _update(submission, state=state, reason=reason, **closer)
    _announce(user, submission)


def _announce(user: User, submission: Submission) -> None:
    if submission.project:
        edit = Edit(user, submission.project)
        edit.log_revision(submission.state, submission.number, agency=submission.agency_name)
    notices.notify(user, submission, submission.state)
    undecided = {State.SUBMITTED: EventType.SUBMITTED, State.WITHDRAWN: EventType.WITHDRAWN}
    _record(undecided.get(State(submission.state), EventType.DECIDED), submission)


def _record(event_type: EventType, submission: Submission) -> None:
    record_event(
        event_type,
        submission.office_id,
        submission.pk,
        project=submission.series,
        status=submission.state,
    )


def _queue_effects(user: User, submission: Submission) -> Run:
    """Queue a check. Its options are the record of the catalogue and rules that it used."""
    options = {"catalogue": agency_reference.catalogue_for(submission), "fixed": submission.fixed}
    run = runs.queue(user, SubmissionPermissions(user, submission).side.pk, "effects", options)
    submission.runs.add(run)
    return run
