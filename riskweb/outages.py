"""Telling a fault of the machine from a fault of the program."""

import errno
import sqlite3
from enum import Enum, auto

from django.db import InterfaceError, OperationalError

_DISK_FULL = "53100"
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class Outage(Enum):
    NO_ROOM = auto()
    DATABASE = auto()
    """Unreachable, or too busy to answer."""


def outage_behind(error: BaseException | None) -> Outage | None:
    """Cleaning up after one failure may raise another, so the whole chain counts."""
    found = None
    while error is not None:
        if (
            (isinstance(error, OSError) and error.errno in _NO_ROOM)
            or getattr(error, "pgcode", None) == _DISK_FULL
            or getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
        ):
            return Outage.NO_ROOM
        if isinstance(error, OperationalError | InterfaceError):
            found = Outage.DATABASE
        error = error.__cause__ or error.__context__
    return found
