"""What every template is given."""

from django.conf import settings
from django.http import HttpRequest

from riskweb.formatting import MARKS
from riskweb.ui.form_keys import reader_id
from riskweb.ui.pending_forms import waiting_forms


def site_context(request: HttpRequest) -> dict[str, object]:
    """The installation's mode, the user's number marks and id, and their unsent forms."""
    return {
        "is_public": settings.IS_PUBLIC,
        "marks": MARKS.get(),
        "reader": reader_id(request),
        "unsent_forms": list(waiting_forms(request)),
    }
