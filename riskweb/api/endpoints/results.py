"""Endpoints that calculate within the request: the point estimate, tables and a sent file."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

from django.http import HttpResponse
from pydantic import Field

from riskweb.api.endpoints.projects import FILE_EXAMPLE, PROJECT
from riskweb.api.errors import ApiError
from riskweb.api.request import ApiRequest
from riskweb.api.routing import Router
from riskweb.api.schemas.common import derive_schema
from riskweb.exceptions import InvalidState
from riskweb.exchange.exporters.rows import TABLES
from riskweb.exchange.exporters.writers import WRITERS
from riskweb.imports.downloads import table_file
from riskweb.projects.permissions import get_project
from riskweb.projects.storage import serialize
from riskweb.results.cache import cached_assessment
from simulations import site
from simulations.site.monte_carlo.run import MonteCarloOptions
from simulations.site.result_types import Result
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict

route = Router("Results", "Risk, costs and ratios, worked out while you wait.")

MAX_DRAWS_AT_ONCE = 1_000_000
MAX_SECONDS_OF_DRAWS = 20
ASSESSED_BODY_MB = 20
MAX_ROWS_AT_ONCE = 250_000
"""With the body's limit, this keeps a request within a gigabyte."""

TABLE_FILES: JsonDict = {
    "choices": {"table": list(TABLES), "suffix": list(WRITERS)},
    "files": [content_type for _write, content_type in WRITERS.values()],
}
_Draws = Annotated[int, Field(ge=1, le=MAX_DRAWS_AT_ONCE)]
DrawsQuery = derive_schema(
    "DrawsQuery",
    MonteCarloOptions,
    without=["draws"],
    draws=(_Draws | None, Field(None, description="Adds a Monte Carlo run.")),
)


@contextmanager
def faults_as_conflict() -> Iterator[None]:
    """Answer a stored project's faults with 409, since the request is not to blame for them.

    Their pointers lead into the project's export.
    """
    try:
        yield
    except InvalidInput as error:
        raise InvalidState(error.faults) from None


@route("GET", f"{PROJECT}assessment/", "Assess a project as it is now")
def read_assessment(call: ApiRequest, project_id: int) -> Result:
    """The point estimate. While values are missing, 409 names them by their place in the export."""
    with faults_as_conflict():
        return cached_assessment(get_project(call.user, project_id)).result


@route(
    "GET",
    f"{PROJECT}tables/<slug:table>.<slug:suffix>",
    "Download results or inputs as a table or a layer",
    **TABLE_FILES,
)
def download_table(call: ApiRequest, project_id: int, table: str, suffix: str) -> HttpResponse:
    """`results` has a row per object, with today's figures and each variant's under `v1_`, `v2_`
    and so on. `intensities` has a column per return period, and `intensity-list` a row per class.
    Only `objects` and `results` can be layers, and only with geometries; otherwise 409. GeoJSON is
    in WGS 84, a GeoPackage in the project's system, and CSV in UTF-8 with a byte-order mark."""
    return table_response(serialize.load_from_db(get_project(call.user, project_id)), table, suffix)


def table_response(project_data: site.Project, table: str, suffix: str) -> HttpResponse:
    """The download of one of the project's tables, in the format of `suffix`."""
    with faults_as_conflict():
        return table_file(TABLES[table](project_data), project_data.name, suffix)


@route(
    "POST",
    "assess/",
    "Assess a project file, and store nothing",
    body=site.Project,
    example=FILE_EXAMPLE,
    body_limit_mb=ASSESSED_BODY_MB,
    query=DrawsQuery,
    only_calculates=True,
)
def assess_file(call: ApiRequest) -> Result:
    """Any token may call it. It takes 20 MB, and 250,000 for (objects + scenarios) × (variants +
    1); import a larger project instead. Draws that take more than 20 seconds are refused."""
    project_data = _read_project_body(call)
    deadline = time.monotonic() + MAX_SECONDS_OF_DRAWS

    def check_deadline(_done: int) -> None:
        if time.monotonic() > deadline:
            raise InvalidInput([Fault("too_slow", ("draws",), {"seconds": MAX_SECONDS_OF_DRAWS})])

    try:
        return site.assess(project_data, **dict(call.query), progress=check_deadline)
    except InvalidInput as error:
        raise ApiError(400, "", error.faults, "parameter") from None


def _read_project_body(call: ApiRequest) -> site.Project:
    document, faults = call.body()
    project_data = site.load_project(document, found=faults)
    scenarios = sum(len(hazard.scenarios) for hazard in project_data.hazards)
    if (len(project_data.objects) + scenarios) * (
        1 + len(project_data.variants)
    ) > MAX_ROWS_AT_ONCE:
        raise InvalidInput([Fault("too_large_at_once", (), {"limit": MAX_ROWS_AT_ONCE})])
    return project_data
