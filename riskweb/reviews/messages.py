"""The English text of a review's own faults."""

from simulations.validation.messages import gettext_noop

MESSAGES: dict[str, str] = {
    "editor_may_not_approve": gettext_noop(
        "You have edited this project, so the agency's rules do not let you approve it."
    ),
}
