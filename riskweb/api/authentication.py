"""Token authentication and rate limiting."""

import logging
import time
from typing import Any

from django.conf import settings
from django.core.cache import cache
from redis.exceptions import RedisError
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, NotAuthenticated
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from riskweb.accounts.models import User
from riskweb.api import tokens
from riskweb.api.models import Token

WINDOW_SECONDS = 60

logger = logging.getLogger(__name__)


class TokenAuthentication(BaseAuthentication):
    """Reads the token from an `Authorization: Token …` or `Bearer …` header."""

    def authenticate(self, request: Request) -> tuple[User, Token]:
        words = request.headers.get("Authorization", "").split()
        # Generated clients often know no other word than Bearer.
        if len(words) != 2 or words[0].lower() not in ("token", "bearer"):
            raise NotAuthenticated('Send a token, as "Authorization: Token rw_…".')
        if (token := tokens.find(words[1])) is None:
            raise AuthenticationFailed("The token is unknown, revoked or expired.")
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Token"


class UserRateThrottle(BaseThrottle):
    """Limits the requests in a minute by user, so that more tokens buy no more requests."""

    def allow_request(self, request: Request, view: Any) -> bool:
        key = f"api-rate:{request.user.pk}:{int(time.time() // WINDOW_SECONDS)}"
        try:
            count = 1 if cache.add(key, 1, 2 * WINDOW_SECONDS) else cache.incr(key)
        except (RedisError, ValueError) as error:
            logger.warning("API requests go uncounted: %s", error)
            return True
        return count <= settings.API_REQUESTS_A_MINUTE

    def wait(self) -> float:
        return WINDOW_SECONDS - time.time() % WINDOW_SECONDS
