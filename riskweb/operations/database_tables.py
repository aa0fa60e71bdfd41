"""Riskweb's tables, as they are after some migrations: what a backup reads and writes."""

from collections.abc import Collection

from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import BinaryField, Model

Migration = tuple[str, str]
Table = type[Model]

FORMAT, VERSION = "riskweb-backup", 1
MANIFEST = "manifest.json"
# Workers write their rows anew. The others point into Django's tables, and are never filled.
_LEFT_OUT = ("runs.worker", "accounts.user_groups", "accounts.user_user_permissions")


def own_apps() -> list[str]:
    """The labels of Riskweb's apps that have models."""
    configs = apps.get_app_configs()
    return [app.label for app in configs if app.name.startswith("riskweb.") and app.models]


def applied_migrations() -> list[Migration]:
    applied = MigrationLoader(connection).applied_migrations
    return sorted(key for key in applied if key[0] in own_apps())


def tables_after(migrations: Collection[Migration]) -> dict[str, Table]:
    """The models as they are after those migrations, by label. They are copies, safe to change."""
    state = MigrationLoader(None).project_state(list(migrations))
    return {
        model._meta.label_lower: model
        for model in state.apps.get_models(include_auto_created=True)
        if model._meta.app_label in own_apps() and model._meta.label_lower not in _LEFT_OUT
    }


def column_names(table: Table, *, binary: bool) -> list[str]:
    """The names of the table's binary columns, or of all its others."""
    fields = table._meta.concrete_fields
    return [field.attname for field in fields if isinstance(field, BinaryField) is binary]


def rows_member(name: str) -> str:
    """The path in the archive of a table's rows."""
    return f"tables/{name}.jsonl"


def file_member(name: str, pk: object, column: str) -> str:
    """The path in the archive of one binary value."""
    return f"files/{name}/{pk}.{column}"


def last_id(table: Table) -> int:
    """The highest id that the table has ever given out.

    Events and revisions still name deleted rows, so their ids must not be used again.
    """
    query = "SELECT max(seq) FROM sqlite_sequence WHERE name = %s"
    if connection.vendor == "postgresql":
        query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, 'id')::regclass)"
    with connection.cursor() as cursor:
        cursor.execute(query, [table._meta.db_table])
        return cursor.fetchone()[0] or 0


def set_last_id(table: Table, number: int) -> None:
    """Makes the table's next id follow `number`."""
    name = table._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, 'id'), %s)", [name, number])
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [name])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [name, number])


def migrate(*target: str) -> None:
    """Runs Django's `migrate`, and keeps each table's last id.

    SQLite alters a table by making it anew, which forgets the ids of its newest deleted rows.
    """
    before = tables_after(applied_migrations()) if connection.vendor == "sqlite" else {}
    counted = {name: last_id(table) for name, table in before.items()}
    call_command("migrate", *target, verbosity=0, interactive=False)
    for name, table in tables_after(applied_migrations()).items() if counted else ():
        if counted.get(name, 0) > last_id(table):
            set_last_id(table, counted[name])
