"""Whether the disks that the server writes to have room."""

import time
from functools import lru_cache
from pathlib import Path

from django.conf import settings
from django.db import Error, connection, transaction

from riskweb import disk

_CACHE_SECONDS = 2


def database_has_room() -> bool:
    """Whether the database's disk has room. Cached briefly, since finding out may take a write."""
    return _probe_database(time.monotonic() // _CACHE_SECONDS)


def uploads_have_room() -> bool:
    return disk.has_room(settings.FILE_UPLOAD_TEMP_DIR)


@lru_cache(maxsize=1)
def _probe_database(_moment: float) -> bool:
    if connection.vendor == "sqlite":
        return disk.has_room(Path(connection.settings_dict["NAME"]).parent)
    # PostgreSQL does not tell its free space, but a new table needs a new page at once.
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("CREATE TEMPORARY TABLE trial_of_room AS SELECT 1")
            transaction.set_rollback(True)
    except Error as error:
        return not disk.is_lack_of_room(error)
    return True
