"""Takes the place of Django's `{% csrf_token %}`, so that no form can lack its key."""

from django import template
from django.template.defaulttags import CsrfTokenNode
from django.utils.html import format_html

from riskweb.ui import form_keys

register = template.Library()


@register.simple_tag(takes_context=True)
def csrf_token(context: template.Context) -> str:
    """Django's tag of this name, with the form's key as a second hidden field."""
    return format_html(
        '{}<input type="hidden" name="{}" value="{}">',
        CsrfTokenNode().render(context),
        form_keys.FIELD,
        form_keys.new_key(context["request"]),
    )
