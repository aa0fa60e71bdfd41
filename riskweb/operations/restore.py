"""Loading a backup into an empty database: all of it, or nothing."""

import json
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO, Any

from django.core.exceptions import ValidationError
from django.db import DatabaseError, connection, transaction
from django.db.models import DateTimeField, Model

from riskweb.accounts.models import Organisation, User
from riskweb.operations import database_tables
from riskweb.operations.health import known_migrations
from simulations.validation.faults import Fault, InvalidInput

_ROWS_AT_ONCE, _BYTES_AT_ONCE = 2000, 20_000_000
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    LookupError,
    RuntimeError,
    TypeError,
    ValueError,
    ValidationError,
)


def open_backup(source: IO[bytes]) -> tuple[zipfile.ZipFile, dict[str, Any]]:
    """The archive and its manifest. Raises `InvalidInput` if it is no backup, or a newer one."""
    try:
        archive = zipfile.ZipFile(source)
        manifest = json.loads(archive.read(database_tables.MANIFEST))
        if manifest["format"] != database_tables.FORMAT or not (
            manifest["migrations"] and manifest["made_at"]
        ):
            raise ValueError
        is_known = known_migrations().issuperset(map(tuple, manifest["migrations"]))
        is_newer, release = (
            manifest["version"] > database_tables.VERSION or not is_known,
            manifest["release"],
        )
    except (*_DAMAGE, OSError):
        raise InvalidInput([Fault("not_a_backup")]) from None
    if is_newer:
        raise InvalidInput([Fault("backup_is_newer", (), {"release": release})])
    return archive, manifest


def restore(source: IO[bytes]) -> dict[str, Any]:
    """Loads a backup into an empty database, and returns its manifest.

    The tables are first migrated back to where they were when it was made, then filled, and then
    migrated forward like any other database.
    """
    archive, manifest = open_backup(source)
    present = connection.introspection.table_names()
    if any(m._meta.db_table in present and m.objects.exists() for m in (User, Organisation)):
        raise InvalidInput([Fault("database_in_use")])
    migrations = sorted(map(tuple, manifest["migrations"]))
    database_tables.migrate()
    try:
        last = dict(migrations)
        for app in {
            app for app, _name in set(database_tables.applied_migrations()) - set(migrations)
        }:
            database_tables.migrate(app, last.get(app, "zero"))
        with transaction.atomic():
            for name, table in database_tables.tables_after(migrations).items():
                _load_table(archive, name, table, manifest["tables"][name])
    except (*_DAMAGE, OSError) as error:
        raise InvalidInput([Fault("backup_damaged", (), {"cause": str(error)})]) from None
    except DatabaseError as error:
        raise InvalidInput([Fault("backup_refused", (), {"cause": str(error).strip()})]) from None
    finally:
        database_tables.migrate()
    if connection.vendor == "postgresql":
        # Until then, it would plan its queries for empty tables.
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")
    return manifest


def _load_table(
    archive: zipfile.ZipFile, name: str, table: database_tables.Table, about: dict[str, Any]
) -> None:
    for field in table._meta.fields:
        if isinstance(field, DateTimeField):
            field.auto_now = field.auto_now_add = False
    rows = table._base_manager
    batch, size = list[Model](), 0
    for values, length in _read_rows(archive, name, table, about["columns"]):
        batch.append(table(**values))
        size += length
        if len(batch) >= _ROWS_AT_ONCE or size >= _BYTES_AT_ONCE:
            rows.bulk_create(batch)
            batch, size = [], 0
    rows.bulk_create(batch)
    binary = database_tables.column_names(table, binary=True)
    files = sum(rows.exclude(**{column: None}).count() for column in binary)
    if (rows.count(), files) != (about["rows"], about["files"]):
        raise ValueError(f"{name} lacks rows or files")
    if about["last_id"]:
        database_tables.set_last_id(table, about["last_id"])


def _read_rows(
    archive: zipfile.ZipFile, name: str, table: database_tables.Table, columns: list[str]
) -> Iterator[tuple[dict[str, Any], int]]:
    """Each row's values, with its size in bytes."""
    binary, members = database_tables.column_names(table, binary=True), set(archive.namelist())
    required = {field.attname for field in table._meta.fields if not field.null}
    with archive.open(database_tables.rows_member(name)) as member:
        for line in member:
            values = dict(zip(columns, json.loads(line), strict=True))
            for column in binary:
                path = database_tables.file_member(name, values["id"], column)
                values[column] = (
                    archive.read(path) if path in members or column in required else None
                )
            yield values, len(line) + sum(len(values[column] or b"") for column in binary)
