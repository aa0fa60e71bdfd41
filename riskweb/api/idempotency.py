"""Idempotency keys: a POST that is sent again gets the first response, and does nothing."""

import hashlib
import json
import re
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone
from rest_framework.response import Response
from rest_framework.utils.encoders import JSONEncoder

from riskweb.accounts.permissions import Permission, record_permissions, require_permission
from riskweb.api.errors import ApiError
from riskweb.api.models import Replay
from riskweb.api.request import MULTIPART, ApiRequest
from simulations.validation.faults import Fault

HEADER = "Idempotency-Key"
KEPT_FOR = timedelta(hours=24)
KEY_PATTERN = r"^[!-~]{1,200}$"
_SECRETS = ("link",)


def run_idempotent(call: ApiRequest, act: Callable[[], Response]) -> Response:
    """Call `act` and store its response, or replay the one stored under the request's key.

    The key is stored in the same transaction as the work. So an error or a crash leaves it free,
    and a second request at the same moment waits at the key's unique index.
    """
    key = call.request.headers[HEADER]
    if not re.fullmatch(KEY_PATTERN, key):
        raise ApiError(400, "", [Fault("idempotency_key_unusable", (HEADER,))], "header")
    request_hash = _hash(call)
    Replay.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
    with transaction.atomic():
        replay, is_new = Replay.objects.get_or_create(
            user=call.user, key=key, defaults={"request_hash": request_hash}
        )
        if is_new:
            with record_permissions() as rights:
                response = act()
            data = response.data and {
                k: None if k in _SECRETS else v for k, v in response.data.items()
            }
            stored = {
                "data": data,
                "status": response.status_code,
                "headers": dict(response.headers),
            }
            stored["rights"] = [(right.name, organisation_id) for right, organisation_id in rights]
            replay.answer_text = json.dumps(stored, cls=JSONEncoder)
            replay.save()
            return response
    if replay.request_hash != request_hash:
        raise ApiError(422, f"This {HEADER} was used for another request.")
    stored = json.loads(replay.answer_text)
    # Whoever could no longer send the request does not get its answer either.
    for name, organisation_id in stored.pop("rights", ()):
        require_permission(call.user, Permission[name], organisation_id)
    response = Response(**stored)
    response["Idempotent-Replayed"] = "true"
    return response


def _hash(call: ApiRequest) -> str:
    request = call.request
    digest = hashlib.sha256(request.get_full_path().encode())
    if request.content_type != MULTIPART:
        digest.update(call.content)
        return digest.hexdigest()
    # A retry has another boundary between its parts.
    described: list[Any] = sorted(request.POST.lists())
    for name in sorted(request.FILES):
        for upload in call.uploads(name):
            described.append((name, upload.name, upload.size))
            for chunk in upload.chunks():
                digest.update(chunk)
            upload.seek(0)
    digest.update(json.dumps(described).encode())
    return digest.hexdigest()
