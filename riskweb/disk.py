"""Telling that a disk is full, without Django."""

import errno
import os
import sqlite3
import tempfile
from pathlib import Path

_POSTGRESQL_DISK_FULL = "53100"
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_TRIAL_BYTES = 256_000


def is_lack_of_room(error: BaseException | None) -> bool:
    """Whether the error, or any in the chain that led to it, comes from a full disk or quota."""
    return error is not None and (
        (isinstance(error, OSError) and error.errno in _NO_ROOM)
        or getattr(error, "pgcode", None) == _POSTGRESQL_DISK_FULL
        or getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
        or is_lack_of_room(error.__cause__ or error.__context__)
    )


def has_room(folder: Path) -> bool:
    """Whether a small file fits. Only writing one shows a quota."""
    try:
        with tempfile.TemporaryFile(dir=folder) as file:
            file.write(os.urandom(_TRIAL_BYTES))
    except OSError as error:
        return not is_lack_of_room(error)
    return True
