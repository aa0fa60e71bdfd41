from django.conf import settings
from django.http import HttpRequest


def for_every_page(_request: HttpRequest) -> dict[str, bool]:
    return {"is_public": settings.IS_PUBLIC}
