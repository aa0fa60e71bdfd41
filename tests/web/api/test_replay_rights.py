"""A replay needs the rights that the request needed."""

from django.db import transaction

from riskweb.accounts.models import Role
from riskweb.api.endpoints import OPERATIONS
from tests.web.api.conftest import Api


def test_no_replay_answers_after_the_right_has_ended(world, admin, office, agency):
    api, replayed = Api(admin.user), set()

    def keyed(*request, **options):
        return api(*request, **options, Idempotency_Key="one")

    for operation in (own for own in OPERATIONS if own.takes_idempotency_key):
        with transaction.atomic():
            body = world._body(operation, "")
            world._body = lambda *_, body=body: body
            if world.send(keyed, operation).status_code < 300:
                assert "Idempotent-Replayed" in world.send(keyed, operation), operation.name
                admin.user.memberships.update(role=Role.VIEWER)
                assert world.send(keyed, operation).status_code == 403, operation.name
                admin.user.memberships.update(organisation=agency, role=Role.ADMINISTRATOR)
                assert world.send(keyed, operation).status_code == 404, operation.name
                replayed.add(operation.name)
            del world._body
            transaction.set_rollback(True)
    assert replayed >= {"import_project", "decide", "create_comment", "create_invitation"}


def test_leaving_another_organisation_changes_nothing(api, engineer, chardonne, agency):
    elsewhere = agency.memberships.create(user=engineer.user, role=Role.ENGINEER)
    request = "POST", f"projects/{chardonne.project.pk}/variants/", {"id": "v"}
    first = api(*request, expect=201, Idempotency_Key="one")
    elsewhere.delete()
    assert api(*request, expect=201, Idempotency_Key="one").body == first.body
