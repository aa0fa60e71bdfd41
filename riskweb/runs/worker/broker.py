"""Whether the message broker answers."""

from functools import cache

from django.conf import settings
from redis import Redis, RedisError


@cache
def _client(url: str) -> Redis:
    return Redis.from_url(url, socket_timeout=1, socket_connect_timeout=1)


def is_reachable() -> bool:
    """Whether Redis answers a ping. Always true without Redis, as the queue is then in memory."""
    try:
        return not settings.REDIS_URL or bool(_client(settings.REDIS_URL).ping())
    except RedisError:
        return False
