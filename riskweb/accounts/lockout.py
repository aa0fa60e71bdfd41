"""Too many wrong passwords close an account for a while. django-axes does the counting."""

from typing import Any

from axes.models import AccessAttempt
from axes.utils import reset
from django.conf import settings
from django.db.models import Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from riskweb.accounts.models import User


def lockout_username(request: HttpRequest, credentials: dict[str, str] | None) -> str | None:
    """The name to count failures under, cut to the length that django-axes can store."""
    name = (credentials or request.POST).get("username")
    return name and name[:255]


def lockout_parameters(_request: Any, _credentials: Any) -> list[str]:
    """Counts failures by user name alone: an agency shares an IP address, a guesser has many."""
    return ["username"]


def lockout_response(request: HttpRequest, _response: Any, _credentials: Any) -> HttpResponse:
    """The page for a locked account, with status 429."""
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    response = render(request, "accounts/locked_out.html", {"minutes": seconds // 60}, status=429)
    response["Retry-After"] = str(seconds)
    return response


def locked_usernames() -> set[str]:
    since = timezone.now() - settings.AXES_COOLOFF_TIME
    by_name = AccessAttempt.objects.filter(attempt_time__gte=since).order_by().values("username")
    counted = by_name.annotate(failures=Sum("failures_since_start"))
    return {row["username"] for row in counted.filter(failures__gte=settings.AXES_FAILURE_LIMIT)}


def unlock(user: User) -> None:
    reset(username=user.username)
