"""What all routes share: tokens, errors, limits, ETags, retries, events and the document."""

import json
from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from riskweb.api import openapi
from riskweb.api.endpoints import OPERATIONS, results
from riskweb.api.models import Replay, Token
from riskweb.events.models import Event, EventType, record_event
from riskweb.projects.models import Project
from riskweb.reviews.models import Rules
from riskweb.runs.services import MAX_ACTIVE_RUNS
from tests.support.cases import CHARDONNE, MIXED, ROOT, read, result_of
from tests.web.api.conftest import Api, at, check, described, document, table
from tests.web.conftest import member, work


def test_the_committed_document_is_that_of_the_code_and_has_no_warnings(tmp_path, stranger):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema")
    committed = (ROOT / "docs/openapi.json").read_text(encoding="utf-8")
    is_current = committed == openapi.document_text()
    assert is_current, "run: python manage.py write_openapi"
    assert stranger.get("/api/v1/openapi.json").json() == json.loads(committed)


def test_every_body_has_an_example_that_fits_its_schema():
    for operation in OPERATIONS:
        if operation.body and not operation.is_upload:
            content = described(f"api/v1/{operation.path}", operation.method)["requestBody"][
                "content"
            ]
            body = content["application/json"]
            check(body["examples"]["Example"]["value"], body["schema"])


def test_a_token_is_shown_once_stored_hashed_and_revoked(engineer, viewer):
    form = engineer.get("/account/").follow("Manage your tokens")
    assert set(form.submit("#new-token", days="0").faults) == {"name", "days"}
    secret = form.submit("#new-token", name="GIS", days="30").text("#secret")
    assert secret not in str(list(Token.objects.values()))
    assert list(form.submit("#new-token", name="GIS").faults) == ["name"]
    listed = engineer.get(form.url)
    assert secret not in listed.text()

    def me():
        return engineer.client.get("/api/v1/me/", headers={"Authorization": f"Token {secret}"})

    assert me().json()["username"] == "engineer"
    assert me().json()["may_write"] is False
    Token.objects.update(expires_at=timezone.now())
    assert (me().status_code, me()["WWW-Authenticate"]) == (401, "Token")
    Token.objects.update(expires_at=None)
    assert viewer.post(f"{form.url}{Token.objects.get().pk}/revoke/").status == 404
    assert me().status_code == 200
    listed.submit("#tokens form")
    assert me().status_code == 401


def test_a_deactivated_users_token_ends(api):
    api.user.is_active = False
    api.user.save()
    api("GET", "me/", expect=401)


@pytest.mark.parametrize(
    ("body", "code"),
    [
        (b"", "body_empty"),
        (b"{", "broken_json"),
        (b"[]", "not_a_mapping"),
        (b"\xff\xfe\xfd", "file_encoding"),
        (b'{"draws": NaN}', "not_a_whole_number"),
        (b'{"draws": 1, "draws": 2}', "repeated_key"),
        (b'{"draws": 1, "\\ud800": 2}', None),
        (b'{"draws": ' + b"9" * 5000 + b"}", None),
        (b'{"draws": 10000001}', "too_large"),
        (b'{"a":' * 33 + b"1" + b"}" * 33, "body_too_deep"),
        (b"[" * 1_000_000, "body_too_deep"),
        (b'{"' + b"[" * 99 + b'\\"": 1}', "required"),
    ],
    ids=range(12),
)
def test_a_bad_body_is_a_problem_with_its_cause(api, mixed, body, code):
    response = api("POST", at(mixed, "runs/"), body, expect=400)
    assert response["Content-Type"] == "application/problem+json"
    assert response.body["status"] == 400
    assert code in (None, response.body["errors"][0]["code"])


def test_half_a_character_is_no_server_error_in_any_body(world, admin):
    client = Api(admin.user)
    for operation in OPERATIONS:
        for odd in ({"\ud800": 1}, dict.fromkeys(operation.example or (), "\ud800")):
            if operation.example:
                answer = world.send(client, replace(operation, example=odd), as_it_is=True)
                assert answer.status_code == 400, operation.name


def test_the_other_refusals_have_the_same_form(api, mixed):
    for method, path, body, headers, status in (
        ("GET", "nowhere/", None, {}, 404),
        ("POST", "projects", {}, {}, 404),
        ("GET", f"projects/{10**30}/", None, {}, 404),
        ("GET", at(mixed, f"objects/{10**30}/"), None, {}, 404),
        ("GET", at(mixed, "tables/results.pdf"), None, {}, 404),
        ("GET", at(mixed, "tables/results.geojson"), None, {}, 409),
        ("PUT", "projects/", {}, {}, 405),
        ("GET", "events/?type=run.finshed", None, {}, 400),
        ("POST", at(mixed, "copies/"), {"organisation": 99}, {}, 400),
        ("POST", at(mixed, "runs/"), {"draws": 1}, {"If_Match": "*"}, 400),
        ("PATCH", at(mixed), {"nmae": None}, {}, 400),
        ("POST", at(mixed, "runs/"), b"draws=1", {"Content_Type": "text/plain"}, 415),
        ("POST", at(mixed, "uploads/"), {}, {}, 415),
        ("POST", at(mixed, "uploads/"), b"x", {"Content_Type": "multipart/form-data"}, 400),
        ("POST", at(mixed, "objects/"), b" " * 5_000_001, {}, 413),
    ):
        response = api(method, path, body, expect=status, **headers)
        assert (response["Content-Type"], response.body["status"]) == (
            "application/problem+json",
            status,
        )


def test_the_rate_and_the_runs_under_way_are_limited(api, mixed, settings, viewer, monkeypatch):
    for _ in range(MAX_ACTIVE_RUNS):
        api.post(at(mixed, "runs/"), {"draws": 1}, 202)
    assert int(api("POST", at(mixed, "runs/"), {"draws": 1}, expect=429)["Retry-After"]) > 0

    monkeypatch.setattr("riskweb.api.authentication.WINDOW_SECONDS", 10**10)
    settings.API_REQUESTS_A_MINUTE = 2
    answers = [Api(api.user)("GET", "me/") for _ in range(3)]
    assert [answer.status_code for answer in answers] == [200, 200, 429]
    assert int(answers[2]["Retry-After"]) > 0
    Api(viewer.user).get("me/")


def test_the_stateless_call_limits_its_draws(api, monkeypatch):
    assert api.post("assess/?draws=1000001", read(MIXED), 400)["errors"][0]["code"] == "too_large"
    monkeypatch.setattr(results, "MAX_SECONDS_OF_DRAWS", -1)
    assert api.post("assess/?draws=10", read(MIXED), 400)["errors"][0]["code"] == "too_slow"


def test_if_match_prevents_a_lost_update(api, mixed):
    house = at(mixed, f"objects/{api.get(at(mixed, 'objects/?id=house'))['results'][0]['pk']}/")
    seen, project_seen = api("GET", house)["ETag"], api("GET", at(mixed))["ETag"]
    api("GET", house, expect=304, If_None_Match=seen)
    changed = api("PATCH", house, {"occupants": 4}, expect=200, If_Match=seen)
    assert changed["ETag"] == api("GET", house)["ETag"] != seen
    for method, path, body, tag in (
        ("PATCH", house, {"occupants": 9}, seen),
        ("PUT", house, changed.body, seen),
        ("DELETE", house, None, seen),
        ("PATCH", house, {"occupants": 9}, "no tag"),
        ("PATCH", at(mixed), {"name": "x"}, project_seen),
        ("POST", at(mixed, "bulk/"), {"delete_objects": ["house"]}, project_seen),
        ("POST", at(mixed, "variants/"), {"id": "new"}, project_seen),
        ("DELETE", at(mixed), None, project_seen),
    ):
        api(method, path, body, expect=412, If_Match=tag)
    assert api.get(house)["occupants"] == 4
    api("POST", at(mixed, "bulk/"), {}, expect=200, If_Match=api("GET", at(mixed))["ETag"])


def test_a_retried_post_creates_nothing_twice(api, admin, office):
    def send(document, client=api, **more):
        return client("POST", "projects/import/", document, Idempotency_Key="k", **more)

    send({"format": "?"}, expect=400)
    first, again = send(read(MIXED), expect=201), send(read(MIXED), expect=201)
    assert (again.body, again["Location"], again["Idempotent-Replayed"]) == (
        first.body,
        first["Location"],
        "true",
    )
    send(read(CHARDONNE), expect=422)
    assert Project.objects.count() == 1
    assert send(read(MIXED), Api(admin.user)).body["id"] != first.body["id"]
    Replay.objects.update(created_at=timezone.now() - timedelta(hours=25))
    assert send(read(MIXED)).body["id"] != first.body["id"]

    uploads = f"projects/{first.body['id']}/uploads/"
    runs = [
        api("POST", uploads, form={"kind": "objects", "file": table()}, Idempotency_Key="u").body
        for _ in range(2)
    ]
    assert runs[0] == runs[1]
    token_request = {"invitee": "x", "role": "viewer"}
    link = Api(admin.user)(
        "POST", f"organisations/{office.pk}/invitations/", token_request, Idempotency_Key="i"
    ).body["link"]
    assert link.split("/")[-2] not in str(list(Replay.objects.values()))


def test_a_run_is_polled_and_cancelled(api, mixed):
    started = api("POST", at(mixed, "runs/"), {"draws": 500, "seed": 4}, expect=202)
    run = started["Location"]
    api("GET", run + "result/", expect=409)
    cancelled = api.post(at(mixed, "runs/"), {"draws": 500}, 202)
    assert api.post(f"runs/{cancelled['id']}/cancel/", None, 200)["status"] == "cancelled"
    work()
    assert [
        (r["status"], r["seed"]) for r in api.get(f"runs/?project={mixed.project.pk}")["results"]
    ] == [("done", 4), ("cancelled", 1)]
    assert api.get(run + "result/") == result_of(api.get(run + "input/"), draws=500, seed=4)


@pytest.mark.usefixtures("_no_typesetting")
def test_a_review_and_its_events(api, mixed, agency, examiner):
    reviewer, start = Api(examiner.user), api.get("events/")["last"]
    report = api.post(at(mixed, "reports/"), {"draws": 100}, 202)["report"]
    handover = {"report": report, "agency": api.get("agencies/")["results"][0]["id"]}
    api.post(at(mixed, "submissions/"), handover, 409)
    work()
    path = f"submissions/{api.post(at(mixed, 'submissions/'), handover)['id']}/"
    work()
    effect = next(d for d in reviewer.get(path + "findings/")["departures"] if d["used"] == "0.1")
    assert effect["ratio_with_default"] == pytest.approx(effect["ratio"] * 0.04 / 0.1)
    assert reviewer.pointers("POST", path + "decision/", {"decision": "rejected"}) == {
        "#/reason": "decision_needs_reason"
    }
    reviewer("POST", path + "decision/", {"decision": "approved"}, expect=412, If_Match='"old"')
    assert reviewer.post(path + "decision/", {"decision": "approved"}, 200)["state"] == "approved"
    reviewer.post(path + "decision/", {"decision": "approved"}, 409)
    api.post(at(mixed, "bulk/"), {"delete_objects": ["rail"]}, 200)
    mixed.type_cells(mixed.grid(), ("house", 1, ""))
    assert api.get(path + "comparison/")["changes"][0]["before"]["id"] == "rail"
    copy = api.post(at(mixed, "copies/"))
    api("DELETE", f"projects/{copy['id']}/", expect=204)

    events, feed = [], {"last": start, "has_more": True}
    while feed["has_more"]:
        feed = api.get(f"events/?after={feed['last']}&limit=3")
        events += feed["results"]
    assert [(event["type"], event.get("status") or event.get("part")) for event in events] == [
        ("run.finished", "done"),
        ("submission.submitted", "submitted"),
        ("run.finished", "done"),
        ("submission.decided", "approved"),
        ("entry.deleted", "objects"),
        ("entry.deleted", "intensities"),
        ("project.created", None),
        ("project.deleted", None),
    ]
    assert {event["project"] for event in events[:6]} == {mixed.project.pk}
    (line,) = api.get(at(mixed, f"history/?id={events[4]['change']}"))["results"]
    assert line["changes"][0]["before"]["id"] == "rail"
    assert len(reviewer.get("events/")["results"]) == 3


def test_a_renaming_is_an_event_that_leads_to_both_ids(api, mixed):
    api("PATCH", at(mixed, f"hazards/{mixed.project.hazard_set.get().pk}/"), {"id": "wall"})
    (event,) = api.get("events/?type=entry.renamed")["results"]
    (change,) = api.get(at(mixed, f"history/?id={event['change']}"))["results"][0]["changes"]
    assert (event["part"], change["before"]["id"], change["after"]["id"]) == (
        "hazards",
        "cliff",
        "wall",
    )


def test_every_fields_example_fits_it():
    examples = [
        (example, field)
        for schema in document()["components"]["schemas"].values()
        for field in schema.get("properties", {}).values()
        for example in field.get("examples", ())
    ]
    assert examples
    for example, field in examples:
        check(example, field)


def test_an_event_that_commits_late_is_not_missed(api, office):
    for _ in range(2):
        record_event(EventType.PROJECT_DELETED, office.pk, project=1)
    slow = Event.objects.order_by("pk").first()
    Event.objects.filter(pk=slow.pk).delete()
    seen = api.get("events/")
    slow.save(force_insert=True)
    assert (len(seen["results"]), len(api.get(f"events/?after={seen['last']}")["results"])) == (
        1,
        1,
    )


def test_no_list_makes_more_queries_for_more_rows(world, admin, office, outsider):
    client = Api(admin.user)
    lists = [operation for operation in OPERATIONS if operation.name.startswith("list_")]

    def measured():
        found = {}
        for operation in lists:
            world.send(client, operation)
            with CaptureQueriesContext(connection) as queries:
                rows = len(world.send(client, operation).body["results"])
            found[operation.name] = (rows, len(queries))
        return found

    before = measured()
    for operation in OPERATIONS:
        if operation.name.startswith("create_") or operation.name == "write_in_bulk":
            assert world.send(client, operation).status_code < 300, operation.name
    client.post(f"submissions/{world.submission.pk}/withdrawal/", None, 200)
    world.site.submit(office)
    for _ in range(2):
        world.site.report()
    client.post(f"studies/{world.studies['road_network']}/reports/", None, 202)
    work()
    member("another", office, "viewer")
    Rules.objects.create(organisation=office, is_agency=True)
    maps = world.submission.report.maps
    maps.create(hazard="other", return_period=1, file=maps.get().file, details={})
    after = measured()
    assert [name for name in before if after[name][0] <= before[name][0]] == []
    assert {name: after[name][1] for name in before} == {name: before[name][1] for name in before}
