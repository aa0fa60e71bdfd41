"""Settings read from the environment, with every fault named at once."""

import os
import re
from urllib.parse import parse_qsl, urlencode, urlsplit

from django.core.exceptions import ImproperlyConfigured

_SHORTEST_KEY, _MIN_CHARACTERS = 50, 5
_HOST = re.compile(r"\.?[a-z0-9]([a-z0-9.-]*[a-z0-9])?|\[[0-9a-f:]+\]")


def text(name: str) -> str:
    """The variable's trimmed value. Unset counts as empty, which is how Compose passes it on."""
    return os.environ.get(name, "").strip()


def whole_number(name: str, default: int, least: int = 1) -> int:
    given = text(name) or str(default)
    if not (re.fullmatch(r"[0-9]{1,10}", given) and int(given) >= least):
        raise ImproperlyConfigured(f"{name} must be a whole number from {least}, not {given!r}.")
    return int(given)


def one_of(name: str, default: str, *others: str) -> str:
    """The variable's value in lower case, which must be `default` or one of the `others`."""
    given = text(name).lower() or default
    if given not in (default, *others):
        raise ImproperlyConfigured(f"{name} must be one of {', '.join([default, *others])}.")
    return given


def redis_url() -> str:
    """The checked REDIS_URL, or "" if it is not set."""
    url = text("REDIS_URL")
    try:
        parts = urlsplit(url)
        is_usable = parts.scheme in ("redis", "rediss") and parts.hostname and parts.port != 0
    except ValueError:
        is_usable = False
    if url and not is_usable:
        raise ImproperlyConfigured("REDIS_URL must be like redis://127.0.0.1:6379/0.")
    return _with_tls_checks(url) if url and parts.scheme == "rediss" else url


def _with_tls_checks(url: str) -> str:
    """The URL with its checks spelt out. Left alone, Celery would accept any certificate."""
    parts = urlsplit(url)
    options = dict(parse_qsl(parts.query))
    # Celery also knows CERT_REQUIRED and its like, but the cache's client does not.
    requirement = options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    if requirement not in ("required", "optional", "none"):
        raise ImproperlyConfigured("In REDIS_URL, ssl_cert_reqs must be required or none.")
    options["ssl_cert_reqs"] = requirement
    options.setdefault("ssl_check_hostname", "false" if requirement == "none" else "true")
    return parts._replace(query=urlencode(options, safe="/")).geturl()


def public_hosts() -> list[str]:
    """The host names in RISKWEB_ALLOWED_HOSTS; none where Riskweb serves this computer alone."""
    return text("RISKWEB_ALLOWED_HOSTS").lower().replace(",", " ").split()


def require_fit_for_public() -> None:
    """Raises `ImproperlyConfigured` with every setting that is unsafe on a public server."""
    faults, key, address = [], text("RISKWEB_SECRET_KEY"), text("RISKWEB_URL")
    if len(key) < _SHORTEST_KEY or len(set(key)) < _MIN_CHARACTERS:
        faults.append(
            f"RISKWEB_SECRET_KEY must hold {_SHORTEST_KEY} random characters or more, "
            "such as `openssl rand -hex 32` prints."
        )
    if not public_hosts() or not all(map(_HOST.fullmatch, public_hosts())):
        faults.append(
            "RISKWEB_ALLOWED_HOSTS must list the server's host names, such as "
            "riskweb.example.org, with no scheme, port or *."
        )
    if address and (urlsplit(address).scheme != "https" or urlsplit(address).path.strip("/")):
        faults.append("RISKWEB_URL must be like https://riskweb.example.org, with no path.")
    if text("RISKWEB_DEBUG") == "1":
        faults.append("RISKWEB_DEBUG must be off.")
    if faults:
        raise ImproperlyConfigured("\n  ".join(["Riskweb will not serve the public:", *faults]))
