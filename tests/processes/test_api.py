"""The API of a running server, as other programs use it."""

import json
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.support.api import Api
from tests.support.cases import CHARDONNE, ROOT, read
from tests.support.reports import pages_of
from tests.support.servers import RISKWEB, fresh_installation, skip_for_lack_of


class Server(Api):
    def __init__(self, installation):
        self.folder = installation.folder
        programs = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        self.env = installation.env | {"PATH": programs, "no_proxy": "127.0.0.1"}
        # Before the first start, so on a database that does not exist yet.
        token = self.run(*RISKWEB, "token", "gis", "--organisation", "Bureau", "--role", "engineer")
        self.process = installation.serve()
        self.env["RISKWEB_URL"] = self.process.url
        super().__init__(self.process.url, token)

    def run(self, *command, status=0, **env):
        done = subprocess.run(
            list(map(str, command)),
            cwd=self.folder,
            env=self.env | env,
            capture_output=True,
            text=True,
        )
        assert done.returncode == status, done.stdout + done.stderr
        return (done.stderr if status else done.stdout).removesuffix("\n")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with fresh_installation(tmp_path_factory.mktemp("api")) as installation:
        server = Server(installation)
        yield server
        assert "Traceback" not in server.process.output


@pytest.fixture(scope="module")
def expected(server):
    result = json.loads(server.run(*RISKWEB, "assess", CHARDONNE, "--json"))
    assert result["baseline"]["risk"] == pytest.approx(260_019.47, abs=0.005)
    return result


def test_an_imported_project_and_its_export_give_the_command_lines_result(server, expected):
    project = f"projects/{server.ask('projects/import/', read(CHARDONNE))['id']}/"
    assert server.call(project + "assessment/")[1] == expected
    (server.folder / "export.json").write_text(json.dumps(server.call(project + "export/")[1]))
    assert json.loads(server.run(*RISKWEB, "assess", "export.json", "--json")) == expected


def test_so_does_the_project_built_resource_by_resource(server, expected):
    document = read(CHARDONNE)
    head = {key: document[key] for key in ("name", "currency", "settings")}
    project = f"projects/{server.ask('projects/', head)['id']}/"
    for key in ("object_types", "objects"):
        for entry in document[key]:
            server.ask(f"{project}{key.replace('_', '-')}/", entry)
    cells = document["intensities"]
    for parent, children in (("hazard", "scenarios"), ("variant", "measures")):
        for entry in document[f"{parent}s"]:
            own = entry.pop(children)
            cells += [cell | {"variant": entry["id"]} for cell in entry.pop("intensities", ())]
            server.ask(f"{project}{parent}s/", entry)
            for child in own:
                server.ask(f"{project}{children}/", child | {parent: entry["id"]})
    server.ask(project + "bulk/", {"intensities": cells})
    # The entries now carry the catalogue's defaults, so only the hash differs.
    assert (
        server.call(project + "assessment/")[1] | {"input_hash": expected["input_hash"]} == expected
    )


def test_the_curl_walk_and_the_python_example_end_in_approved_reports(server):
    if not all(map(shutil.which, ("bash", "curl", "jq"))):
        skip_for_lack_of("bash, curl and jq on the PATH")
    shutil.copytree(ROOT / "examples", server.folder / "examples")
    steps = re.findall(
        r"```sh\n(.*?)```", (ROOT / "docs/api.md").read_text(encoding="utf-8"), re.DOTALL
    )
    example = "export ENGINEER_TOKEN REVIEWER_TOKEN\n"
    example += "python examples/api_client.py examples/chardonne.json second.pdf"
    printed = server.run("bash", "-euo", "pipefail", "-c", "".join([*steps, example]))
    assert printed.count("2.3221") >= 2
    assert '\n"approved"\n' in printed
    assert printed.endswith("\napproved")
    for name in ("approved.pdf", "second.pdf"):
        assert "ratio of 2.32" in pages_of((server.folder / name).read_bytes())[1]


_GENERATED = """
import json, os, sys
from riskweb_api_client import AuthenticatedClient
from riskweb_api_client.api.entries import create_object
from riskweb_api_client.api.projects import create_project, import_project
from riskweb_api_client.api.results import read_assessment
from riskweb_api_client.models import NewProject, ObjectInput, Project, Settings

client = AuthenticatedClient(os.environ["RISKWEB_URL"], token=sys.argv[1], prefix="Token")
settings = Settings(value_of_life=5e6, interest_rate=0.02)
head = NewProject(name="Typed", currency="CHF", settings=settings)
typed = create_project.sync(client=client, body=head)
print(create_object.sync(typed.id, client=client, body=ObjectInput(id="a", type_="house")).value)
with open(sys.argv[2], "rb") as file:
    imported = import_project.sync(client=client, body=Project.from_dict(json.load(file)))
print(round(read_assessment.sync(imported.id, client=client).variants[0].benefit_cost_ratio, 2))
"""


@pytest.mark.thorough
def test_a_generated_client_creates_a_project_and_fetches_its_ratio(server):
    (server.folder / "config.json").write_text('{"post_hooks": []}')
    generate = ["generate", "--path", ROOT / "docs/openapi.json", "--config", "config.json"]
    server.run("openapi-python-client", *generate, "--meta", "none", "--fail-on-warning")
    assert server.run(sys.executable, "-c", _GENERATED, server.token, CHARDONNE) == "650000.0\n2.32"


def test_at_the_same_moment_one_key_creates_once_and_one_etag_writes_once(server):
    document = read(CHARDONNE) | {"name": "Only once"}
    with ThreadPoolExecutor(6) as pool:
        made = list(
            pool.map(
                lambda _: server.call("projects/import/", document, Idempotency_Key="1"), range(6)
            )
        )
        assert {(status, answer["id"]) for status, answer, _ in made} == {(201, made[0][1]["id"])}
        assert server.call("projects/?search=only")[1]["count"] == 1
        project, tag = f"projects/{made[0][1]['id']}/", made[0][2]["ETag"]
        writes = pool.map(
            lambda n: server.call(project, {"name": str(n)}, "PATCH", If_Match=tag)[0], range(6)
        )
        assert sorted(writes) == [200] + [412] * 5


def test_the_token_command(server):
    place = ["--organisation", "Bureau", "--role", "engineer"]
    secret = server.run(*RISKWEB, "token", "gis", *place, "--read-only", "--days", 1)
    assert server.call("projects/import/", read(CHARDONNE), token=secret)[0] == 403
    number, start, rights, *_ = (
        server.run(*RISKWEB, "token", "gis", "--list").splitlines()[1].split("\t")
    )
    assert secret.startswith(start[:-1])
    assert rights == "read-only"
    server.run(*RISKWEB, "token", "gis", "--revoke", number)
    assert server.call("me/", token=secret)[0] == 401
    faults = server.run(*RISKWEB, "token", "no spaces", "--days", 0, status=2)
    assert re.findall(r"error: (\S+):", faults) == ["USER", "--organisation", "--role", "--days"]
    assert "already" in server.run(*RISKWEB, "token", "gis", *place[:3], "viewer", status=2)
