"""Telling a fault of the machine from a fault of the program."""

from enum import Enum, auto

from django.db import InterfaceError, OperationalError

from riskweb.disk import is_lack_of_room


class Outage(Enum):
    NO_ROOM = auto()
    DATABASE = auto()
    """Unreachable, or too busy to answer."""


def find_outage(error: BaseException | None) -> Outage | None:
    """Cleaning up after one failure may raise another, so the whole chain counts."""
    if is_lack_of_room(error):
        return Outage.NO_ROOM
    while error is not None:
        if isinstance(error, OperationalError | InterfaceError):
            return Outage.DATABASE
        error = error.__cause__ or error.__context__
    return None
