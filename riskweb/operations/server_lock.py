"""The lock that keeps a second `riskweb serve` off a database. It ends with its process."""

import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path

from django.db import DEFAULT_DB_ALIAS, connection, connections

_ADVISORY_KEY = int.from_bytes(b"riskweb")


def server_lock() -> AbstractContextManager[bool]:
    """A context manager that takes the lock, and gives False if another process holds it."""
    return _beside_sqlite() if connection.vendor == "sqlite" else _in_postgresql()


@contextmanager
def _beside_sqlite() -> Iterator[bool]:
    """Locks an empty database beside the real one, as SQLite can lock a file on every system."""
    path = Path(connection.settings_dict["NAME"]).resolve().with_suffix(".lock")
    with closing(sqlite3.connect(path, timeout=0.5, isolation_level=None)) as lock:
        try:
            lock.executescript("PRAGMA journal_mode=OFF; BEGIN EXCLUSIVE")
            is_held = True
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            is_held = False
        yield is_held


@contextmanager
def _in_postgresql() -> Iterator[bool]:
    with closing(connections.create_connection(DEFAULT_DB_ALIAS)) as lock_connection:
        with lock_connection.cursor() as cursor:
            cursor.execute("SELECT pg_try_advisory_lock(%s)", [_ADVISORY_KEY])
            (is_held,) = cursor.fetchone()
        yield is_held
