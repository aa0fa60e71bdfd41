"""Writing many rows at once. Making a model for each would take five times as long."""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeVar

from django.db import connection
from django.utils import timezone

from riskweb.projects.models import ProjectEntryModel

T = TypeVar("T")

BATCH = 900
"""Old SQLite takes at most 999 parameters in a statement."""

_encode = json.JSONEncoder(allow_nan=False, check_circular=False).encode


def batches(values: Iterable[T], size: int = BATCH) -> Iterator[list[T]]:
    """The values in lists of at most `size`."""
    iterator = iter(values)
    return iter(lambda: list(islice(iterator, size)), [])


def insert(
    model: type[ProjectEntryModel],
    project_id: int,
    columns: Sequence[str],
    rows: Iterable[tuple[Any, ...]],
    replacing: str | None = None,
) -> None:
    """Insert rows with plain SQL. Each is a tuple of an entry and the values of `columns`.

    With `replacing`, a stored row with the same value in that column is updated instead.
    """
    quote, table = connection.ops.quote_name, connection.ops.quote_name(model._meta.db_table)
    names = [quote(name) for name in ("project_id", "updated_at", "details", *columns)]
    ending = ""
    if replacing:
        updates = ", ".join(f"{name} = excluded.{name}" for name in names[1:])
        updates += f", version = {table}.version + 1"
        ending = f" ON CONFLICT (project_id, {quote(replacing)}) DO UPDATE SET {updates}"
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    with connection.cursor() as cursor:
        for batch in batches(rows, BATCH // len(names)):
            values = ", ".join([f"(1, {', '.join(['%s'] * len(names))})"] * len(batch))
            parameters = [
                value
                for entry, *rest in batch
                for value in (project_id, now, _encode(model.details_of(entry)), *rest)
            ]
            cursor.execute(
                f"INSERT INTO {table} (version, {', '.join(names)}) VALUES {values}{ending}",
                parameters,
            )
