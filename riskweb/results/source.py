"""Which state of a project a results page shows, and the runs that still hold for it."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any
from urllib.parse import urlencode

from django.db.models import F, Q
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse

from riskweb.projects.models import Project
from riskweb.results.cache import CachedAssessment, cached_assessment
from riskweb.runs.models import Run, Status
from riskweb.ui.query import whole_number
from simulations import __version__, site
from simulations.site.result_types import Result, Simulation
from simulations.validation.paths import JsonDict


@dataclass
class ResultSource:
    """A project as it is now or, with `run`, as that run froze it. It is a `LinkedProject`."""

    project: Project
    run: Run | None = None

    @classmethod
    def from_request(cls, request: HttpRequest, project: Project) -> "ResultSource":
        """The finished run that `?run=` names, or else the draft."""
        if "run" not in request.GET:
            return cls(project)
        finished = project.runs.monte_carlo().filter(status=Status.DONE)
        return cls(project, get_object_or_404(finished, pk=whole_number(request.GET["run"])))

    @cached_property
    def assessed(self) -> CachedAssessment:
        if self.run and self.run.snapshot:
            return CachedAssessment(self.run.snapshot.project_data())
        return cached_assessment(self.project)

    @property
    def project_data(self) -> site.Project:
        return self.assessed.project_data

    @property
    def results_url(self) -> str:
        if self.run:
            return reverse("run", args=[self.project.pk, self.run.pk])
        return reverse("project-results", args=[self.project.pk])

    def url(self, page: str, **query: Any) -> str:
        """The address of a page of factors for this state of the project."""
        query["run"] = self.run and self.run.pk
        given = {key: value for key, value in query.items() if value is not None}
        return f"{_path(page, self.project.pk)}?{urlencode(given)}"


@lru_cache(maxsize=64)
def _path(page: str, project_id: int) -> str:
    """`reverse`, cached because a results page asks for the same path hundreds of times."""
    return reverse(page, args=[project_id])


def current_simulation(project: Project, input_hash: str) -> tuple[Run | None, Simulation | None]:
    """The latest Monte Carlo run whose figures hold for this input, and its simulation."""
    run, outcome = _current_run(project, input_hash, "monte_carlo")
    return run, outcome.get("simulation")


def _current_run(project: Project, input_hash: str, kind: str) -> tuple[Run | None, JsonDict]:
    """The latest run by this engine whose figures hold for this input, and what it stored.

    Its own input may differ in what enters no run, such as the horizon or the climate.
    """
    finished = project.runs.filter(kind=kind, status=Status.DONE)
    holds = Q(snapshot__fingerprint=input_hash)
    # The second hash takes a while, so it is made only where it could matter.
    if finished.values_list("snapshot__fingerprint", flat=True).first() not in (None, input_hash):
        now = cached_assessment(project)
        if now.result["input_hash"] == input_hash:
            holds |= Q(snapshot__calculation_hash=now.calculation_hash)
    run = finished.filter(holds).annotate(fingerprint=F("snapshot__fingerprint")).first()
    outcome = run.outcome() if run else {}
    return (run, outcome) if outcome.get("engine_version") == __version__ else (None, {})


def with_runs(project: Project, result: Result) -> Result:
    """The result with the simulation and sensitivity of the runs that hold for it, or None."""
    input_hash = result["input_hash"]
    return result | {
        "simulation": current_simulation(project, input_hash)[1],
        "sensitivity": _current_run(project, input_hash, "sensitivity")[1].get("sensitivity"),
    }
