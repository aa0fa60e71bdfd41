"""Encryption of a short-lived value under a key that the server does not store."""

import hashlib
import json
import secrets
import zlib
from base64 import b64decode, b64encode
from typing import Any

import numpy as np

_SALT_BYTES = 16


def encrypt(value: Any, key: bytes) -> str:
    """A JSON value, compressed and encrypted, as Base64."""
    salt = secrets.token_bytes(_SALT_BYTES)
    return b64encode(salt + _masked(zlib.compress(json.dumps(value).encode()), key, salt)).decode()


def decrypt(text: str, key: bytes) -> Any:
    data = b64decode(text)
    return json.loads(zlib.decompress(_masked(data[_SALT_BYTES:], key, data[:_SALT_BYTES])))


def _masked(data: bytes, key: bytes, salt: bytes) -> bytes:
    """The data XOR a SHAKE-256 key stream, since the standard library has no cipher."""
    stream = hashlib.shake_256(key + salt).digest(len(data))
    return (np.frombuffer(data, np.uint8) ^ np.frombuffer(stream, np.uint8)).tobytes()
