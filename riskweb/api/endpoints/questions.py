"""Endpoints for the analyses. Each has a route on a project and one on a submission."""

from collections.abc import Callable, Mapping
from typing import Any

from django.http import Http404
from pydantic import Field
from typing_extensions import TypedDict

from riskweb.api.endpoints.projects import PROJECT
from riskweb.api.endpoints.results import faults_as_conflict
from riskweb.api.endpoints.runs import WhatMatters
from riskweb.api.endpoints.submissions import SUBMISSION
from riskweb.api.request import ApiRequest
from riskweb.api.routing import Router
from riskweb.projects.permissions import get_project
from riskweb.results.cache import cached_assessment
from riskweb.results.source import with_runs
from riskweb.reviews.permissions import get_site_submission
from simulations import site
from simulations.sampling.summaries import Spread
from simulations.site.analyses import break_even, choice, outlook
from simulations.site.analyses.societal import risk
from simulations.site.result_types import Result
from simulations.site.risk.model import build_model
from simulations.site.schema.uncertainty import Distribution, distribution_faults
from simulations.validation.schema import Amount, Id, Schema, validate_or_raise

route = Router(
    "Questions",
    "What a ratio hangs on, when it would be 1, which variant to choose, what it is worth over the "
    "years, and how many could die at once.",
)

Answer = Mapping[str, object]
AnswerFunction = Callable[[Any, site.Project, Result], Answer]


class BreakEvens(TypedDict):
    variants: list[break_even.BreakEven]


class WhatIfQuery(break_even.WhatIf):
    variant: Id = Field(description="The variant's id.")


class BudgetQuery(Schema):
    budget: Amount | None = Field(None, description="The most annual cost allowed.")


def _question(
    path: str, summary: str, **options: Any
) -> Callable[[AnswerFunction], AnswerFunction]:
    """A decorator that registers an analysis for projects and for submissions."""

    def declare(answer: AnswerFunction) -> AnswerFunction:
        def for_project(call: ApiRequest, project_id: int) -> Answer:
            assessment = cached_assessment(project := get_project(call.user, project_id))
            with faults_as_conflict():
                return answer(
                    call.query, assessment.project_data, with_runs(project, assessment.result)
                )

        def for_submission(call: ApiRequest, submission_id: int) -> Answer:
            report = get_site_submission(call.user, submission_id).report
            with faults_as_conflict():
                return answer(call.query, report.project_data(), report.result())

        for_project.__doc__ = for_submission.__doc__ = answer.__doc__
        word, options["returns"] = path.replace("-", "_"), answer.__annotations__["return"]
        route("GET", f"{PROJECT}{path}/", summary, f"read_{word}", **options)(for_project)
        frozen = (f"{SUBMISSION}{path}/", f"{summary}, in a revision", f"read_frozen_{word}")
        route("GET", *frozen, **options)(for_submission)
        return answer

    return declare


@route(
    "POST",
    "distributions/preview/",
    "Preview a distribution",
    body=Distribution,
    example={"distribution": "pert", "low": 0.8, "high": 1.5},
    only_calculates=True,
)
def preview_distribution(call: ApiRequest) -> Spread:
    """A project's own are its `uncertainty.inputs`."""
    return validate_or_raise(Distribution, *call.body(), distribution_faults).summary()


@_question("what-matters", "Read what the result hangs on")
def _what_matters(query: Any, project_data: site.Project, result: Result) -> WhatMatters:
    """For a project, from its latest sensitivity run."""
    return {"sensitivity": result.get("sensitivity")}


@_question("break-even", "Find the inputs at which each ratio is 1")
def _break_even(query: Any, project_data: site.Project, result: Result) -> BreakEvens:
    """Each input changes alone. Null means that no value of it gives a ratio of 1."""
    return {"variants": break_even.break_evens(project_data, result)}


@_question("what-if", "Try other inputs on a variant", query=WhatIfQuery)
def _what_if(
    query: WhatIfQuery, project_data: site.Project, result: Result
) -> break_even.WhatIfOutcome:
    """Nothing is saved."""
    ids = [variant.id for variant in project_data.variants]
    if query.variant not in ids:
        raise Http404
    return break_even.what_if(
        break_even.RatioBasis.from_result(project_data, result, ids.index(query.variant)), query
    )


@_question("choice", "Compare the variants", query=BudgetQuery)
def _choice(query: BudgetQuery, project_data: site.Project, result: Result) -> choice.Choice:
    """Doing nothing is an option too, with a null id."""
    return choice.choice(project_data, result, query.budget)


@_question("outlook", "Value the variants over the years")
def _outlook(query: Any, project_data: site.Project, result: Result) -> outlook.OutlookResult:
    """The assumptions are the project's `outlook`."""
    return outlook.outlook(project_data, result)


@_question("societal", "Draw the F-N curves")
def _societal(query: Any, project_data: site.Project, result: Result) -> risk.SocietalRisk:
    """The assumptions are the project's `societal`."""
    return risk.societal_risk(build_model(project_data), result)
