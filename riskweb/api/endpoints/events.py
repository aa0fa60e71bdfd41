from datetime import datetime
from typing import Annotated

from django.db.models import Q
from pydantic import Field

from riskweb.accounts.access import organisations_of
from riskweb.api.call import Call, Json
from riskweb.api.listing import Limit
from riskweb.api.routing import Router
from riskweb.api.shapes.common import Answer
from riskweb.events import models
from riskweb.reviews.access import submissions_of
from simulations.schema import Id, Schema

route = Router("Events", "What has happened, in order, so that another system can keep up.")


class FeedQuery(Schema):
    after: Annotated[int, Field(ge=0, le=2**53, description="The `last` of the page before.")] = 0
    type: Id | None = Field(None, description="Only events of this type.")
    limit: Limit = 100


class Event(Answer):
    position: int
    type: str = Field(description=f"So far: {', '.join(models.Happening.values)}.")
    at: datetime
    organisation: int = Field(description="For a submission's own events, the office.")
    project: int | None = None
    run: int | None = None
    submission: int | None = None
    status: str | None = Field(None, description="The run's or the submission's, just after.")
    part: str | None = Field(None, description="What kind of entry was deleted.")
    pk: int | None = Field(None, description="Of the deleted entry; null if there were several.")
    change: int | None = Field(None, description="The line of the project's history that has them.")


class Feed(Answer):
    results: list[Event]
    last: int = Field(description="Send it as `after` next time.")
    has_more: bool


@route("GET", "events/", "Read the events after a position", returns=Feed, query=FeedQuery)
def list_events(call: Call) -> Json:
    """No event ever appears before a position that has been read."""
    models.number_events()
    own = Q(submission=None, organisation__in=organisations_of(call.user))
    visible = own | Q(submission__in=submissions_of(call.user).values("pk"))
    rows = models.Event.objects.filter(visible, position__gt=call.query.after).order_by("position")
    if call.query.type:
        rows = rows.filter(type=call.query.type)
    found = list(rows[: call.query.limit + 1])
    page = [
        {"position": row.position, "type": row.type, "at": row.at}
        | {"organisation": row.organisation_id, "submission": row.submission, **row.about}
        for row in found[: call.query.limit]
    ]
    last = page[-1]["position"] if page else call.query.after
    return {"results": page, "last": last, "has_more": len(found) > len(page)}
