from django import template

from riskweb.runs.patrol import has_worker

register = template.Library()
register.simple_tag(has_worker)
