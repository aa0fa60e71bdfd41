"""The services of docker-compose.yml, from an empty database to a signed-in owner."""

import re
import shutil
import subprocess
import sys
from contextlib import closing
from http.client import HTTPSConnection
from urllib.request import HTTPSHandler

import pytest

from riskweb.operations.middleware import MAX_BODY_BYTES
from tests.deployment.conftest import PASSWORD, number_of
from tests.deployment.proxy import start_nginx
from tests.support.api import Api
from tests.support.cases import CHARDONNE, ROOT, read
from tests.support.compose import COMPOSE_FILE, HOST, SERVICES, URL, deployment
from tests.support.pages import HttpVisitor
from tests.support.servers import free_port, skip_for_lack_of, wait_for


@pytest.fixture(scope="module")
def agency():
    """With nothing copied or forked: each service starts exactly as the file says."""
    with deployment(RISKWEB_WORKER_SILENCE="3") as made:
        yield made


def test_the_file_meets_the_compose_schema(tmp_path):
    def status(path):
        check = ["check_jsonschema", "--builtin-schema", "vendor.compose-spec", path]
        return subprocess.run([sys.executable, "-m", *check], capture_output=True).returncode

    misspelt = tmp_path / "docker-compose.yml"
    misspelt.write_text(COMPOSE_FILE.read_text().replace("healthcheck:", "health_check:"))
    assert (status(COMPOSE_FILE), status(misspelt)) == (0, 1)


def test_the_image_has_its_sources_and_runs_the_web_command_without_root():
    steps = re.findall(r"^([A-Z]+) (.*)", (ROOT / "Dockerfile").read_text(), re.MULTILINE)
    sources = [name for step, words in steps if step == "COPY" for name in words.split()[:-1]]
    assert [name for name in sources if not (ROOT / name).exists()] == []
    last = dict(steps)
    assert last["USER"] == "riskweb"
    assert re.findall(r'"(.*?)"', last["CMD"]) == SERVICES["web"]["command"]


def test_the_check_for_deployment_is_clean(agency):
    check = ["check", "--deploy", "--fail-level", "WARNING"]
    assert b"no issues (0 silenced)" in agency.run("python", ROOT / "manage.py", *check).stdout


@pytest.mark.parametrize(
    "unfit",
    [
        {"RISKWEB_SECRET_KEY": "", "RISKWEB_ALLOWED_HOSTS": ""},
        {"RISKWEB_SECRET_KEY": "secret", "RISKWEB_ALLOWED_HOSTS": "*", "RISKWEB_DEBUG": "1"},
    ],
)
def test_it_refuses_to_serve_the_public_without_key_and_hosts(agency, unfit):
    for command in (agency.command("web"), ["python", "-c", "import riskweb.wsgi"]):
        done = agency.run(*command, env=unfit, text=True, timeout=60)
        assert done.returncode == 1
        assert re.findall(r"^  (RISKWEB_\w+) must", done.stderr, re.MULTILINE) == list(unfit)


def test_it_answers_only_over_tls_and_under_its_name(agency):
    with agency.visitor().opener.open(f"{URL}/sign-in/") as answer:
        assert "max-age=31536000" in answer.headers["Strict-Transport-Security"]
        assert "Secure" in answer.headers["Set-Cookie"]
    assert agency.visitor().get(f"{URL}/static/riskweb/style.css").status == 200
    assert HttpVisitor().get(f"http://127.0.0.1:{agency.ports['8000']}/sign-in/").status == 400
    done = agency.run("riskweb", "serve", "--port", "0", text=True, timeout=60)
    assert done.returncode == 1
    assert "this computer alone" in done.stderr


def test_from_the_first_owner_to_a_report_with_health_and_logs(agency, start_worker):
    link = agency.riskweb("user", "first", "--owner")
    assert link.startswith(f"https://{HOST}/password/")
    sign_in = agency.visitor().get(link).submit(new_password1=PASSWORD, new_password2=PASSWORD)
    owner = sign_in.submit(username="first", password=PASSWORD).visitor
    assert agency.visitor().get(link).status == 404

    api = agency.api("first")
    project = api.add_project(read(CHARDONNE))
    _status, started, headers = api.call(f"{project}reports/", {"draws": 1000})
    run = f"runs/{started['id']}/"
    assert owner.get(f"{URL}/{project}report/").has("#no-worker")
    status = owner.get(f"{URL}/status/")
    assert (status.text("#waiting"), status.text("#slots")) == ("1", "0")
    assert agency.is_healthy("web")
    assert not agency.is_healthy("worker")
    assert agency.probe("ready").json()["status"] == "degraded"

    start_worker(slots=2)
    assert api.ended(run)["status"] == "done"
    assert api.ask(f"reports/{api.ask(run)['report']}/files/pdf/").startswith(b"%PDF")
    assert agency.is_healthy("worker")
    assert agency.probe("ready").json()["status"] == "ok"
    assert owner.get(f"{URL}/status/").text("#slots") == "2"

    ids = {"request_id": headers["X-Request-ID"], "run_id": number_of(run)}
    wait_for(lambda: agency.log(outcome="done", **ids))
    assert agency.log(agency.web, message="A run is queued", **ids)
    assert agency.log(request_id=ids["request_id"], method="POST", status=202)
    assert len(agency.log(agency.web)) == len(agency.web.output.splitlines())
    for secret in (link.split("/")[-2], api.token, PASSWORD):
        assert secret not in agency.web.output


def test_the_documented_proxy_keeps_the_port_and_refuses_what_riskweb_would(agency, tmp_path):
    if not all(map(shutil.which, ("nginx", "openssl"))):
        skip_for_lack_of("nginx and openssl on the PATH")
    trust = start_nginx(agency, tmp_path, port := free_port())
    token = agency.api("inviter", "administrator").token
    api = Api(f"https://127.0.0.1:{port}", token, HTTPSHandler(context=trust))
    wish = {"invitee": "Synthetic colleague", "role": "engineer"}
    _status, made, _headers = api.call("organisations/1/invitations/", wish, Host=f"{HOST}:{port}")
    assert made["link"].startswith(f"{URL}:{port}/invitations/")

    # Riskweb hangs up on such a body, which nginx would report as 502.
    with closing(HTTPSConnection("127.0.0.1", port, timeout=5, context=trust)) as proxy:
        proxy.request("POST", "/", headers={"Content-Length": MAX_BODY_BYTES + 1})
        assert proxy.getresponse().status == 413
