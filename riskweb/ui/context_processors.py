from django.conf import settings
from django.http import HttpRequest

from riskweb.formatting import MARKS
from riskweb.ui.form_keys import reader_of
from riskweb.ui.unsent import waiting_forms


def site_context(request: HttpRequest) -> dict[str, object]:
    return {
        "is_public": settings.IS_PUBLIC,
        "marks": MARKS.get(),
        "reader": reader_of(request),
        "unsent_forms": list(waiting_forms(request)),
    }
