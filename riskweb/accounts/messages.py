"""The English text of the faults about accounts and members."""

from simulations.validation.messages import gettext_noop

MESSAGES: dict[str, str] = {
    "invitation_outdated": gettext_noop(
        "Your membership was changed or ended after this invitation was made, so it no longer "
        "holds for you. Ask the administrator for a new one."
    ),
    "only_administrator": gettext_noop(
        "%(name)s is the only active administrator of %(organisations)s. Nobody else could manage "
        "its members, catalogue or rules."
    ),
}
