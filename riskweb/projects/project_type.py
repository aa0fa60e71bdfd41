"""What the shared pages and services ask of a project, whichever its type."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.utils.module_loading import import_string

if TYPE_CHECKING:
    from riskweb.accounts.models import User
    from riskweb.events.models import EventType
    from riskweb.projects.models import Change, Project
    from riskweb.ui.labels import Labels
    from simulations.validation.faults import Fault
    from simulations.validation.paths import JsonDict


class ProjectType(ABC):
    """How a draft of one type is stored, named and stepped through.

    `riskweb.reviews.project_type` adds what a review asks, and `riskweb.project_types` has the
    classes that implement both.
    """

    kinds: Collection[str]
    """The values of `Project.kind` that are of this type."""
    url_name: str
    """The URL name of a project's first page. Those of its steps are "<url_name>-<step>"."""
    list_url_name: str
    steps: Labels
    texts: Labels
    """The wording that differs by type, for the templates."""
    deleted_event: EventType
    history_page_size: int

    @abstractmethod
    def steps_done(self, project: Project) -> dict[str, bool]:
        """Whether each step that takes input is complete."""

    @abstractmethod
    def create(
        self, user: User, organisation_id: int, document: JsonDict, prior_faults: Sequence[Fault]
    ) -> Project:
        """Store the content of a file as a new project."""

    @abstractmethod
    def duplicate(self, user: User, project: Project) -> Project: ...

    @abstractmethod
    def file_text(self, project: Project) -> str:
        """The project's file, as it is exported."""

    @abstractmethod
    def fingerprint(self, project: Project) -> str | None:
        """The hash that a report of the draft would have, or None if it can have none yet."""

    @abstractmethod
    def history_lines(self, project: Project, log: Iterable[Change]) -> Iterator[JsonDict]:
        """The `differences` of each line of the log, and their `count` if some are left out."""


@cache
def type_named(name: str) -> Any:
    """The one instance of a class in `PROJECT_TYPES`, which is imported on first use."""
    return import_string(settings.PROJECT_TYPES[name])()


def type_for_kind(kind: str) -> Any:
    """The `ProjectType` for a value of `Project.kind`."""
    return next(each for each in map(type_named, settings.PROJECT_TYPES) if kind in each.kinds)
