"""The English text of the faults about sites."""

from simulations.validation.messages import gettext_noop

MESSAGES: dict[str, str] = {
    "unknown_site": gettext_noop("Choose another of this organisation's sites."),
}
