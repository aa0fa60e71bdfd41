"""Template tags that say whether a worker is ready and the database has room."""

from django import template

from riskweb.runs import free_space
from riskweb.runs.worker.heartbeat import has_worker

register = template.Library()
register.simple_tag(has_worker)
register.simple_tag(free_space.database_has_room, name="has_room")
