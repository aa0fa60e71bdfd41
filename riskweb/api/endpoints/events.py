"""The endpoint for the feed of events."""

from datetime import datetime
from typing import Annotated, NotRequired

from django.db.models import Q
from pydantic import Field
from typing_extensions import TypedDict

from riskweb.accounts.permissions import organisations_for
from riskweb.api.errors import ApiError
from riskweb.api.pagination import Limit
from riskweb.api.request import ApiRequest
from riskweb.api.routing import Router
from riskweb.events import models
from riskweb.projects.editors.registry import ENTRY_TYPES
from riskweb.reviews.permissions import submissions_for
from simulations.validation.faults import Fault
from simulations.validation.schema import Id, Schema

route = Router("Events", "What has happened, in order, so that another system can keep up.")


_ROUTES = {kind.model._meta.model_name: path for path, kind in ENTRY_TYPES.items()} | {
    "intensity": "intensities"
}


class FeedQuery(Schema):
    after: Annotated[int, Field(ge=0, le=2**53, description="The `last` of the page before.")] = 0
    type: Id | None = Field(None, description="Only events of this type.")
    limit: Limit = 100


class Event(TypedDict):
    position: int
    type: Annotated[str, Field(description=f"So far: {', '.join(models.EventType.values)}.")]
    at: datetime
    organisation: int
    """For a submission's own events, the office."""
    project: NotRequired[int | None]
    """Or the study: the two share one numbering."""
    run: NotRequired[int | None]
    submission: NotRequired[int | None]
    status: NotRequired[str | None]
    """The run's or the submission's, just after."""
    report: NotRequired[int | None]
    part: NotRequired[
        Annotated[str | None, Field(description=f"Of an entry: {', '.join(_ROUTES.values())}.")]
    ]
    pk: NotRequired[int | None]
    """Of the entry; null if there were several."""
    change: NotRequired[int | None]
    """The line of the history with the ids before and after."""


class Feed(TypedDict):
    results: list[Event]
    last: int
    """Send it as `after` next time."""
    has_more: bool


def _event(row: models.Event) -> Event:
    assert row.position is not None, "only numbered events are listed"
    event: Event = {
        "position": row.position,
        "type": row.type,
        "at": row.at,
        "organisation": row.organisation_id,
        "submission": row.submission,
    }
    event.update(row.about)
    if part := event.get("part"):
        event["part"] = _ROUTES[part]
    return event


@route("GET", "events/", "Read the events after a position", query=FeedQuery)
def list_events(call: ApiRequest) -> Feed:
    """No event ever appears before a position that has been read."""
    if call.query.type not in (None, *models.EventType.values):
        params = {"choices": ", ".join(models.EventType.values), "given": call.query.type}
        raise ApiError(400, "", [Fault("not_a_choice", ("type",), params)], "parameter")
    models.number_events()
    in_organisation = Q(submission=None, organisation__in=organisations_for(call.user))
    visible = in_organisation | Q(submission__in=submissions_for(call.user).values("pk"))
    rows = models.Event.objects.filter(visible, position__gt=call.query.after).order_by("position")
    if call.query.type:
        rows = rows.filter(type=call.query.type)
    fetched = list(rows[: call.query.limit + 1])
    page = list(map(_event, fetched[: call.query.limit]))
    last = page[-1]["position"] if page else call.query.after
    return {"results": page, "last": last, "has_more": len(fetched) > len(page)}
