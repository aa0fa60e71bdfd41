"""Telling a fault of the machine from a fault of the program."""

from enum import Enum, auto

from django.db import InterfaceError, OperationalError

from riskweb.disk import is_lack_of_room


class Outage(Enum):
    """A failure of the machine: a full disk, or a database that does not answer."""

    NO_ROOM = auto()
    DATABASE = auto()
    """Unreachable, or too busy to answer."""


def find_outage(error: BaseException | None) -> Outage | None:
    """The outage behind the error or any in the chain that led to it, or None."""
    if is_lack_of_room(error):
        return Outage.NO_ROOM
    while error is not None:
        if isinstance(error, OperationalError | InterfaceError):
            return Outage.DATABASE
        error = error.__cause__ or error.__context__
    return None
