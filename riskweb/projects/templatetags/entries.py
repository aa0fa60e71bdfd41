"""The links beside each entry of a list.

They are made in Python, since including a template for each of 100 rows is slow.
"""

from django import template
from django.urls import reverse
from django.utils.html import format_html_join
from django.utils.translation import gettext as _

from riskweb.projects.models import ProjectEntryModel

register = template.Library()


@register.simple_tag(takes_context=True)
def entry_actions(context: template.Context, kind: str, row: ProjectEntryModel) -> str:
    """The links to edit, duplicate and delete a row, or just to view it."""
    actions = {"edit": _("View")}
    if context["may_edit"]:
        actions = {"edit": _("Edit"), "duplicate": _("Duplicate"), "delete": _("Delete")}
    entry = reverse("entry-edit", args=[row.project_id, kind, row.pk]).removesuffix("edit/")
    links = ((entry, action, word, row) for action, word in actions.items())
    return format_html_join(" ", '<a href="{0}{1}/" aria-label="{2} {3}">{2}</a>', links)
