"""The English text of the faults that only the API and its tokens have."""

from simulations.validation.messages import gettext_noop

MESSAGES: dict[str, str] = {
    "body_too_deep": gettext_noop("The body is nested more than %(limit)s levels deep."),
    "body_empty": gettext_noop("The body is empty. Send a JSON object."),
    "too_large_at_once": gettext_noop(
        "The result would have more than %(limit)s rows, which is too many while you wait. "
        "Import the project instead."
    ),
    "body_unused": gettext_noop("This route takes no body."),
    "if_match_unused": gettext_noop("This route has no ETag to compare it with."),
    "preview_not_ready": gettext_noop("The preview has faults, or is not finished. Read it first."),
    "token_name_taken": gettext_noop("You already have a token of this name."),
    "repeated_parameter": gettext_noop("This parameter is given twice."),
    "not_a_time": gettext_noop(
        "Must be a time with its offset, like 2026-01-31T12:00:00Z, not %(given)s."
    ),
    "idempotency_key_unusable": gettext_noop("Must be 1 to 200 visible ASCII characters."),
    "organisation_needed": gettext_noop("You can edit in several organisations. Name one."),
    "not_found": gettext_noop("There is no such thing, or it is not yours to see."),
    "cannot_change": gettext_noop("This cannot be changed. Make a new entry instead."),
    "no_programme": gettext_noop("No site is found, or some are still to be assessed."),
    "too_slow": gettext_noop(
        "So many draws take more than %(seconds)s seconds. Import the project and start a run."
    ),
    "run_has_no_result": gettext_noop(
        'Only a finished run has a result, and this is "%(status)s".'
    ),
    "run_is_needed": gettext_noop(
        "This route is not for a run of this kind. One of a report, an upload or a submission has "
        "its routes there."
    ),
    "preview_outdated": gettext_noop(
        "The preview is out of date. Send its options again, and read the new one."
    ),
    "not_decided": gettext_noop("There is no decision yet."),
    "last_administrator": gettext_noop("An organisation needs an administrator."),
    "too_many_tokens": gettext_noop("You already have %(limit)s tokens. Revoke one."),
    "user_name_unusable": gettext_noop("Use up to 150 letters, digits and @ . + - _"),
    "user_unknown": gettext_noop('There is no active user "%(name)s".'),
    "token_unknown": gettext_noop("This user has no such token. See --list."),
    "organisation_ambiguous": gettext_noop(
        "Several organisations have this name. Invite the user to one in the browser."
    ),
    "role_differs": gettext_noop(
        'This user is already "%(role)s" there. Name that role, or change it in the browser.'
    ),
    "study_is_put_back": gettext_noop(
        "To restore a study, PUT this revision's input file to the study."
    ),
}
