"""A notice in words."""

from django.utils.translation import gettext as _

from riskweb.reviews.models import Notice, State


def sentence(notice: Notice) -> str:
    """What happened, in one sentence."""
    submission = notice.submission
    sentences = {
        State.SUBMITTED: _("%(office)s submitted “%(name)s”, revision %(number)s."),
        State.WITHDRAWN: _("%(office)s withdrew “%(name)s”, revision %(number)s."),
        State.CHANGES_REQUESTED: _(
            "%(agency)s asks for changes to “%(name)s”, revision %(number)s."
        ),
        State.APPROVED: _("%(agency)s approved “%(name)s”, revision %(number)s."),
        State.REJECTED: _("%(agency)s rejected “%(name)s”, revision %(number)s."),
        "checked_again": _(
            "%(agency)s checked “%(name)s”, revision %(number)s, against a later catalogue or "
            "later rules."
        ),
        "commented": _("%(author)s commented on “%(name)s”, revision %(number)s."),
    }
    return sentences[notice.event] % {
        "office": submission.office_name,
        "agency": submission.agency_name,
        "author": notice.comment.author_name if notice.comment else "",
        "name": submission.report.name,
        "number": submission.number,
    }


def quoted(notice: Notice) -> str:
    """The comment, message or reason that came with the step, or ""."""
    if notice.comment:
        return notice.comment.text
    if notice.event == "checked_again":
        return ""
    return (
        notice.submission.message if notice.event == State.SUBMITTED else notice.submission.reason
    )
