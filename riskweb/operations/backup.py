"""The whole database at one moment, as a zip that either kind of database can load."""

import json
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from django.db import connection, transaction
from django.db.models import TextField
from django.utils import timezone

from riskweb import __version__
from riskweb.operations import database_tables
from riskweb.operations.health import known_migrations
from simulations.validation.faults import Fault, InvalidInput


def write_backup(target: IO[bytes]) -> dict[str, Any]:
    """Writes the backup, and returns its manifest.

    The manifest goes in last, so that a file which is cut short has none.
    """
    with _snapshot():
        migrations = database_tables.applied_migrations()
        if not migrations:
            raise InvalidInput([Fault("nothing_to_back_up")])
        if not known_migrations().issuperset(migrations):
            raise InvalidInput([Fault("database_is_newer")])
        manifest = {
            "format": database_tables.FORMAT,
            "version": database_tables.VERSION,
            "release": __version__,
            "made_at": timezone.now().isoformat(timespec="seconds"),
            "migrations": migrations,
        }
        with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            models = database_tables.tables_after(migrations).items()
            whole = manifest | {
                "tables": {n: _write_table(archive, n, table) for n, table in models}
            }
            archive.writestr(database_tables.MANIFEST, json.dumps(whole, indent=1))
    return whole


@contextmanager
def _snapshot() -> Iterator[None]:
    """A transaction that sees the database at one moment, and holds up no writer."""
    if connection.vendor == "sqlite":
        connection.transaction_mode = "DEFERRED"  # type: ignore[attr-defined]
    with transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        yield


def _write_table(
    archive: zipfile.ZipFile, name: str, table: database_tables.Table
) -> dict[str, Any]:
    rows, columns = (
        table._base_manager.order_by("pk"),
        database_tables.column_names(table, binary=False),
    )
    # A text can be a whole project file.
    at_once = 4 if any(isinstance(field, TextField) for field in table._meta.fields) else 500
    count = files = 0
    with archive.open(database_tables.rows_member(name), "w", force_zip64=True) as member:
        for row in rows.values_list(*columns).iterator(at_once):
            member.write(json.dumps(row, default=str).encode() + b"\n")
            count += 1
    for column in database_tables.column_names(table, binary=True):
        for pk, content in rows.exclude(**{column: None}).values_list("pk", column).iterator(1):
            archive.writestr(database_tables.file_member(name, pk, column), bytes(content))
            files += 1
    return {
        "columns": columns,
        "rows": count,
        "files": files,
        "last_id": database_tables.last_id(table),
    }
