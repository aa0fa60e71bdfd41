"""Values from a request's query or form that no field reads."""

from typing import Annotated

from django.http import HttpRequest
from pydantic import Field

RowId = Annotated[int, Field(ge=1, le=2**53)]


def search_text(request: HttpRequest) -> str:
    """The text in a list's search box. PostgreSQL refuses the null character."""
    return request.GET.get("q", "").replace("\0", "").strip()[:200]


def whole_number(text: str | None) -> int | None:
    """An id or a version from a request, or None for anything else."""
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 16 else None
