"""What must not depend on the proxy in front of the server, or on the Python under it."""

from http import HTTPStatus

import pytest

from tests.web.api.conftest import at


@pytest.mark.parametrize(
    "form", ['"{}-gzip"', '"{}-br"', '"{}-zstd"', 'W/"{}-gzip"', '"{}"-gzip', '"x", "{}--gzip"']
)
def test_an_etag_that_a_compressing_proxy_has_changed_still_counts(api, mixed, form):
    seen = form.format(api("GET", at(mixed))["ETag"].strip('"'))
    api("GET", at(mixed), expect=304, If_None_Match=seen)
    api("PATCH", at(mixed), {"name": "First"}, expect=200, If_Match=seen)
    api("PATCH", at(mixed), {"name": "Second"}, expect=412, If_Match=seen)
    assert api.get(at(mixed))["name"] == "First"


def test_codes_keep_the_names_that_python_3_13_changed(api, mixed, monkeypatch):
    for status, phrase in ((413, "Content Too Large"), (422, "Unprocessable Content")):
        monkeypatch.setattr(HTTPStatus(status), "phrase", phrase)
        monkeypatch.setattr(HTTPStatus(status), "_name_", phrase.upper().replace(" ", "_"))
    problem = api("PATCH", at(mixed), {"name": "x" * 5_000_000}, expect=413).body
    assert problem["code"] == "request_entity_too_large"
    api("POST", at(mixed, "variants/"), {"id": "a"}, expect=201, Idempotency_Key="k")
    problem = api("POST", at(mixed, "variants/"), {"id": "b"}, expect=422, Idempotency_Key="k").body
    assert problem["code"] == "unprocessable_entity"
