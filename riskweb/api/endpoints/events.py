from datetime import datetime
from typing import Annotated

from django.db.models import Q
from pydantic import Field

from riskweb.accounts.permissions import organisations_for
from riskweb.api.errors import ApiError
from riskweb.api.pagination import Limit
from riskweb.api.request import ApiRequest
from riskweb.api.routing import Router
from riskweb.api.schemas.common import ResponseSchema
from riskweb.events import models
from riskweb.projects.editors.registry import ENTRY_TYPES
from riskweb.reviews.permissions import submissions_for
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Id, Schema

route = Router("Events", "What has happened, in order, so that another system can keep up.")


_ROUTES = {kind.model._meta.model_name: path for path, kind in ENTRY_TYPES.items()} | {
    "intensity": "intensities"
}


class FeedQuery(Schema):
    after: Annotated[int, Field(ge=0, le=2**53, description="The `last` of the page before.")] = 0
    type: Id | None = Field(None, description="Only events of this type.")
    limit: Limit = 100


class Event(ResponseSchema):
    position: int
    type: str = Field(description=f"So far: {', '.join(models.EventType.values)}.")
    at: datetime
    organisation: int = Field(description="For a submission's own events, the office.")
    project: int | None = Field(None, description="Or the study: the two share one numbering.")
    run: int | None = None
    submission: int | None = None
    status: str | None = Field(None, description="The run's or the submission's, just after.")
    report: int | None = None
    part: str | None = Field(None, description=f"Of an entry: {', '.join(_ROUTES.values())}.")
    pk: int | None = Field(None, description="Of the entry; null if there were several.")
    change: int | None = Field(
        None, description="The line of the history with the ids before and after."
    )


class Feed(ResponseSchema):
    results: list[Event]
    last: int = Field(description="Send it as `after` next time.")
    has_more: bool


@route("GET", "events/", "Read the events after a position", returns=Feed, query=FeedQuery)
def list_events(call: ApiRequest) -> JsonDict:
    """No event ever appears before a position that has been read."""
    if call.query.type not in (None, *models.EventType.values):
        params = {"choices": ", ".join(models.EventType.values), "given": call.query.type}
        raise ApiError(400, "", [Fault("not_a_choice", ("type",), params)], "parameter")
    models.number_events()
    own = Q(submission=None, organisation__in=organisations_for(call.user))
    visible = own | Q(submission__in=submissions_for(call.user).values("pk"))
    rows = models.Event.objects.filter(visible, position__gt=call.query.after).order_by("position")
    if call.query.type:
        rows = rows.filter(type=call.query.type)
    found = list(rows[: call.query.limit + 1])
    page = [
        {"position": row.position, "type": row.type, "at": row.at}
        | {"organisation": row.organisation_id, "submission": row.submission, **row.about}
        | ({"part": _ROUTES[row.about["part"]]} if "part" in row.about else {})
        for row in found[: call.query.limit]
    ]
    last = page[-1]["position"] if page else call.query.after
    return {"results": page, "last": last, "has_more": len(found) > len(page)}
