"""Whose figures a page shows: the project as it is now, or as a run froze it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse

from riskweb.projects import documents
from riskweb.projects.models import Json, Project
from riskweb.runs.models import Run, Status
from riskweb.ui.query import whole_number
from simulations import __version__, site


@dataclass
class Source:
    project: Project
    run: Run | None = None

    @classmethod
    def of_request(cls, request: HttpRequest, project: Project) -> "Source":
        if "run" not in request.GET:
            return cls(project)
        finished = project.runs.filter(status=Status.DONE)
        return cls(project, get_object_or_404(finished, pk=whole_number(request.GET["run"])))

    @cached_property
    def content(self) -> site.Project:
        if self.run and self.run.snapshot:
            return self.run.snapshot.content()
        return documents.read(self.project)

    @property
    def results_url(self) -> str:
        if self.run:
            return reverse("run", args=[self.project.pk, self.run.pk])
        return reverse("project-results", args=[self.project.pk])

    def url(self, page: str, **query: Any) -> str:
        query["run"] = self.run and self.run.pk
        given = {key: value for key, value in query.items() if value is not None}
        return f"{reverse(page, args=[self.project.pk])}?{urlencode(given)}"


def current_run(project: Project, input_hash: str) -> tuple[Run | None, Json | None]:
    """The latest run of this very input by this engine, and its simulation."""
    run = project.runs.filter(status=Status.DONE, snapshot__fingerprint=input_hash).first()
    frozen = run.outcome() if run else {}
    return (
        (run, frozen["simulation"]) if frozen.get("engine_version") == __version__ else (None, None)
    )


def with_simulation(project: Project, result: Json) -> Json:
    return result | {"simulation": current_run(project, result["input_hash"])[1]}
