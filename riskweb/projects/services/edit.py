"""What every edit goes through: permission, the project's lock, row versions and the log."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cached_property
from operator import itemgetter
from typing import Any

from django.db import transaction
from django.db.models import F
from django.http import Http404
from django.utils import timezone

from riskweb.accounts.models import User
from riskweb.accounts.permissions import Permission, require_permission
from riskweb.catalogue.lookup import Catalogue
from riskweb.diff import ValueChange
from riskweb.events.models import EventType, record_event
from riskweb.exceptions import EditConflict
from riskweb.projects.history.diff import describe_change
from riskweb.projects.history.removals import removed_with
from riskweb.projects.models import Change, ChangeSource, EntryModel, Intensity, Project
from simulations.validation.paths import JsonDict

CHANGE_SOURCE: ContextVar[ChangeSource] = ContextVar("source", default=ChangeSource.BROWSER)
"""Whether the changes now being made come from the browser or the API."""


@dataclass
class Edit:
    """One user's change to a project. Its methods write rows, and log them as `Change` rows."""

    user: User
    project: Project
    about: JsonDict = field(default_factory=dict)
    """Details that go into every line that this edit logs."""

    @cached_property
    def catalogue(self) -> Catalogue:
        return Catalogue(self.project.organisation_id)

    def check_version(self, row: EntryModel, version: int) -> None:
        """Reload the row, and stop if it is no longer the version that the user saw."""
        try:
            row.refresh_from_db()
        except row.DoesNotExist:
            raise Http404 from None
        if row.version == version:
            return
        part = str(row._meta.model_name)
        log = self.project.changes.filter(model=part, row_id=row.pk)
        since = list(log.filter(row_version__gt=version))
        if not since:
            raise EditConflict(row.version)
        authors = dict.fromkeys(str(change.user) for change in since if change.user)
        sides = (since[0].before or {}, row.entry())
        entered = ({k: value for k, value in side.items() if k != "defaults"} for side in sides)
        changed = describe_change(ValueChange((part, ""), *entered))
        raise EditConflict(
            row.version, ", ".join(authors), [item.line(item.field) for item in changed]
        )

    def save_entry(self, row: EntryModel, entry: JsonDict, **columns: Any) -> None:
        """Store the entry and the columns in the row and log that, unless nothing has changed."""
        before = row.entry() if row.pk else None
        row.details = row.details_of(entry)
        for name, value in columns.items():
            setattr(row, name, value)
        if row.entry() == before:
            return
        row.version += 1 if row.pk else 0
        row.save()
        line = self.log(row, before, row.entry())
        if before and any(
            before.get(key) != row.entry().get(key) for key in ("id", "return_period")
        ):
            self.emit_event(EventType.ENTRY_RENAMED, part=line.model, pk=row.pk, change=line.pk)

    def delete(self, row: EntryModel) -> None:
        """Delete the row, and log it with all that is deleted along with it."""
        line = self.log(row, row.entry(), None, removed=list(removed_with(type(row), [row.pk])))
        counts = {name.split(".")[1].lower(): count for name, count in row.delete()[1].items()}
        line.about["with"] = {name: n for name, n in counts.items() if name != line.model}
        line.save()
        self.emit_deleted(line)

    def emit_deleted(self, line: Change) -> None:
        about = {"part": line.model, "pk": line.row_id, "change": line.pk}
        self.emit_event(EventType.ENTRY_DELETED, **about)

    def emit_event(self, event_type: EventType, **about: Any) -> None:
        record_event(event_type, self.project.organisation_id, project=self.project.pk, **about)

    def log_cells(
        self, variant: str | None, hazard: str, before: list[JsonDict], after: list[JsonDict]
    ) -> None:
        """Log a change to intensities. Each row has its `object` and `return_period`."""
        sides = ({"hazard": hazard, "variant": variant, "rows": rows} for rows in (before, after))
        line = self.log(Intensity(), *sides)
        cell = itemgetter("object", "return_period")
        if set(map(cell, before)) - set(map(cell, after)):
            self.emit_deleted(line)

    def log(self, row: EntryModel, before: Any, after: Any, **about: Any) -> Change:
        """Add a line to the history. `before` is None for a new row, and `after` on deletion."""
        parent = getattr(row, "hazard", None) or getattr(row, "variant", None)
        return self.project.changes.create(
            user=self.user,
            model=str(row._meta.model_name),
            row_id=row.pk,
            row_version=row.version,
            before=before,
            after=after,
            door=CHANGE_SOURCE.get(),
            about=self.about | about | ({"within": parent.key} if parent else {}),
        )

    def log_revision(self, event: str, number: int, **more: Any) -> None:
        """Add a line about the revision with this number to the project's history."""
        after = {"event": event, "number": number, **more}
        self.project.changes.create(
            user=self.user, model="revision", after=after, door=CHANGE_SOURCE.get()
        )


@contextmanager
def editing(user: User, project: Project) -> Iterator[Edit]:
    """Check the permission, and yield an `Edit` in a transaction that locks the project.

    Incrementing `edit_count` takes the lock, so rules see no concurrent write.
    """
    require_permission(user, Permission.EDIT, project.organisation_id)
    with transaction.atomic():
        row = Project.objects.filter(pk=project.pk)
        if not row.update(edit_count=F("edit_count") + 1, updated_at=timezone.now()):
            raise Http404
        project.refresh_from_db()
        yield Edit(user, project)
