"""Each question has a route on a project and one on a submission."""

from collections.abc import Callable
from typing import Any

from django.http import Http404
from pydantic import Field

from riskweb.api.call import Call, Json
from riskweb.api.endpoints.projects import PROJECT
from riskweb.api.endpoints.results import of_stored_project
from riskweb.api.endpoints.submissions import SUBMISSION
from riskweb.api.routing import Router
from riskweb.api.shapes import questions as shapes
from riskweb.projects import documents
from riskweb.projects.access import get_project
from riskweb.results.source import with_simulation
from riskweb.reviews.access import get_submission
from simulations import site
from simulations.schema import Amount, Id, Schema
from simulations.site.questions import break_even, choice, outlook

route = Router(
    "Questions",
    "When a ratio would be 1, which variant to choose, and what it is worth over the years.",
)

Answering = Callable[[Any, site.Project, Json], Json]


class WhatIfQuery(break_even.WhatIf):
    variant: Id = Field(description="The variant's id.")


class BudgetQuery(Schema):
    budget: Amount | None = Field(None, description="The most annual cost allowed.")


def _question(path: str, summary: str, **options: Any) -> Callable[[Answering], Answering]:
    def declare(answer: Answering) -> Answering:
        def of_project(call: Call, project_id: int) -> Json:
            content = documents.read(project := get_project(call.user, project_id))
            with of_stored_project():
                return answer(call.query, content, with_simulation(project, site.assess(content)))

        def of_submission(call: Call, submission_id: int) -> Json:
            report = get_submission(call.user, submission_id).report
            return answer(call.query, report.content(), report.result())

        of_project.__doc__ = of_submission.__doc__ = answer.__doc__
        word = path.replace("-", "_")
        route("GET", f"{PROJECT}{path}/", summary, f"read_{word}", **options)(of_project)
        frozen = (f"{SUBMISSION}{path}/", f"{summary}, in a revision", f"read_frozen_{word}")
        route("GET", *frozen, **options)(of_submission)
        return answer

    return declare


@_question("break-even", "Find the inputs at which each ratio is 1", returns=shapes.BreakEvens)
def _break_even(query: Any, content: site.Project, result: Json) -> Json:
    """Each input changes alone. Null means that no value of it gives a ratio of 1."""
    return {"variants": break_even.break_evens(content, result)}


@_question(
    "what-if", "Try other inputs on a variant", returns=shapes.WhatIfOutcome, query=WhatIfQuery
)
def _what_if(query: WhatIfQuery, content: site.Project, result: Json) -> Json:
    """Nothing is saved."""
    ids = [variant.id for variant in content.variants]
    if query.variant not in ids:
        raise Http404
    return break_even.what_if(break_even.Basis.of(content, result, ids.index(query.variant)), query)


@_question("choice", "Compare the variants", returns=shapes.Choice, query=BudgetQuery)
def _choice(query: BudgetQuery, content: site.Project, result: Json) -> Json:
    """Doing nothing is an option too, with a null id."""
    return choice.choice(content, result, query.budget)


@_question("outlook", "Value the variants over the years", returns=shapes.OutlookResult)
def _outlook(query: Any, content: site.Project, result: Json) -> Json:
    """The assumptions are the project's `outlook`."""
    return outlook.outlook(content, result)
