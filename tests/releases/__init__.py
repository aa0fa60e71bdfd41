"""What each release stored, and what it then answered. `record` makes a release's folder.

The answers come from that release's code, so they show that nothing has changed. That they are
right is for the other tests to show. A folder is never edited.
"""

import hashlib
import json
import lzma
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/answers.json.xz"))
USER, PASSWORD = "engineer", "synthetic pass phrase"
TOKEN_FOR_USER = ["token", USER, "--organisation", "Synthetic office", "--role", "administrator"]
RUN = {"draws": 2000, "seed": 4}


def unpacked(release, name):
    return lzma.decompress((release / f"{name}.xz").read_bytes())


def open_database(release, installation):
    data = Path(installation.env["RISKWEB_DATA"])
    data.mkdir()
    (data / "riskweb.sqlite3").write_bytes(unpacked(release, "riskweb.sqlite3"))
    installation.env["DATABASE_URL"] = ""


def answer_to(api, path):
    answer = api.ask(path)
    return hashlib.sha256(answer).hexdigest() if isinstance(answer, bytes) else answer


def assert_holds(now, then, place, tolerance=1e-9):
    """A later release may add keys, and round in another way."""
    if isinstance(then, dict):
        for key in then.keys() - {"engine_version"}:
            assert key in now, f"{place} has lost {key}"
            assert_holds(now[key], then[key], f"{place}/{key}", tolerance)
    elif isinstance(then, list):
        assert len(now) == len(then), place
        for number, pair in enumerate(zip(now, then, strict=True)):
            assert_holds(*pair, f"{place}/{number}", tolerance)
    else:
        assert now == (pytest.approx(then, rel=tolerance) if isinstance(then, float) else then), (
            place
        )


def assert_answers_as_then(api, release):
    for path, then in json.loads(unpacked(release, "answers.json"))["api"].items():
        assert_holds(answer_to(api, path), then, path)
