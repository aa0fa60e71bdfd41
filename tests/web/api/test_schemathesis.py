"""Requests generated from the document, sound and unsound, against things that exist."""

import os

import pytest
import schemathesis
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, given, seed, settings
from schemathesis import GenerationMode as Mode
from schemathesis.checks import CHECKS, load_all_checks

from riskweb.api.endpoints import OPERATIONS
from tests.web.api.conftest import Api

EXAMPLES = int(os.environ.get("RISKWEB_TEST_EXAMPLES", "60")) // 15
CHECK_NAMES = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
]


@pytest.fixture
def application(settings):
    """As in Django's own client, a request must not close the test's connection."""
    settings.API_REQUESTS_A_MINUTE = 10**9
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield get_wsgi_application()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


@pytest.mark.parametrize("mode", [Mode.POSITIVE, Mode.NEGATIVE], ids=lambda mode: mode.value)
def test_no_server_error_and_no_departure_from_the_schema(world, admin, application, mode):
    load_all_checks()
    checks = CHECKS.get_by_names(CHECK_NAMES)
    # Mixing in the literals of our source code would take half of the time.
    config = schemathesis.Config.from_dict({"analysis": {"constants": {"enabled": False}}})
    schema = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", application, config=config)
    headers = {"Authorization": f"Token {Api(admin.user).secret}"}
    statuses = []

    def send(case, operation):
        # Made-up ids would end nearly every request at a 404.
        case.path_parameters = world.values_for(operation)
        with transaction.atomic():
            response = case.call(headers=headers)
            transaction.set_rollback(True)
        statuses.append(response.status_code)
        case.validate_response(response, checks=checks)

    for operation in OPERATIONS:
        if mode.is_negative and not (operation.body or operation.query.model_fields):
            continue
        cases = schema.find_operation_by_id(operation.name).as_strategy(generation_mode=mode)
        options = settings(
            max_examples=EXAMPLES, derandomize=False, suppress_health_check=list(HealthCheck)
        )
        seed(1)(options(given(case=cases)(send)))(operation=operation)
    assert sum(status < 300 or status == 400 for status in statuses) > len(statuses) / 2
