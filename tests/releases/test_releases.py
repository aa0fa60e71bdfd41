"""What any release stored opens whole, and gives the same results."""

import json
import re

import pytest

from tests.releases import (
    PASSWORD,
    RELEASES,
    RUN,
    TOKEN_FOR_USER,
    USER,
    assert_answers_as_then,
    assert_holds,
    open_database,
    unpacked,
)
from tests.support.api import Api
from tests.support.cases import CHARDONNE, read, result_of
from tests.support.pages import HttpVisitor
from tests.support.studies import run

of_each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def test_there_is_a_release_to_hold_to():
    assert RELEASES


@of_each_release
def test_its_project_files(release):
    for name, then in json.loads(unpacked(release, "answers.json"))["files"].items():
        assert_holds(result_of(read(release / name), **RUN), then, name)


@of_each_release
def test_its_study_files(release):
    answers = json.loads(unpacked(release, "answers.json"))["api"]
    files = [own for path, own in answers.items() if re.fullmatch(r"studies/\d+/export/", path)]
    results = {then["kind"]: then for path, then in answers.items() if path.endswith("/study/")}
    assert len(files) == len(results) > 0
    for file in files:
        assert_holds(run(file)["summary"], results[file["kind"]]["summary"], file["kind"], 1e-4)


@of_each_release
def test_its_database(release, installation):
    open_database(release, installation)
    assert_all_is_there(release, installation)


@of_each_release
def test_its_backup(release, installation):
    installation.run("restore", release / "backup.zip")
    assert_all_is_there(release, installation)


def assert_all_is_there(release, installation):
    token, server = installation.run(*TOKEN_FOR_USER), installation.serve()
    api = Api(server.url, token)
    assert_answers_as_then(api, release)

    projects = HttpVisitor().get(server.url).submit(username=USER, password=PASSWORD)
    assert projects.follow("Chardonne, En Courlaz").text("#ratio") == "2.32"
    office = api.ask("me/")["organisations"][0]["id"]
    assert projects.visitor.get(f"{server.url}/organisations/{office}/logo/").content[1:4] == b"PNG"

    # Work goes on, even with an upload that was left waiting.
    waiting = api.ask("runs/?kind=import")["results"][0]
    api.ask(f"uploads/{waiting['upload']}/apply/", {"run": waiting["id"]})
    deleted = api.ask("events/?type=project.deleted")["results"][0]["project"]
    assert api.add_project(read(CHARDONNE)) == f"projects/{deleted + 1}/"
