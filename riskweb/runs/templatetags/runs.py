from django import template

from riskweb.runs import room
from riskweb.runs.patrol import has_worker

register = template.Library()
register.simple_tag(has_worker)
register.simple_tag(room.in_database, name="has_room")
