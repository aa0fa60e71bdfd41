from django.conf import settings
from django.http import HttpRequest

from riskweb.formatting import MARKS


def for_every_page(_request: HttpRequest) -> dict[str, object]:
    return {"is_public": settings.IS_PUBLIC, "marks": MARKS.get()}
