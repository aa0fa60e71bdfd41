"""`python -m tests.releases.record NAME` stores synthetic work of every kind in that new folder."""

import json
import lzma
import sqlite3
import sys
import tempfile
from contextlib import ExitStack, closing
from pathlib import Path

from tests.releases import PASSWORD, RUN, TOKEN_FOR_USER, USER, answer_to
from tests.support import cases, village
from tests.support.api import Api
from tests.support.pages import HttpVisitor
from tests.support.reports import picture
from tests.support.servers import Installation, wait_for
from tests.support.studies import KINDS, small

_OF_A_PROJECT = ["", "export/", "assessment/", "history/", "objects/", "scenarios/", "reports/"]
_STUDIES = sorted(KINDS, key=lambda kind: (kind != "road_network", kind == "hail_event"))
_FILES = ["files/pdf/", "files/xlsx/", "files/input/", "files/result/"]


def _import(api, project, content, kind, **options):
    run = api.upload(project, content, kind, "synthetic", **options)[1]
    api.ended(f"runs/{run['id']}/")
    api.ask(f"uploads/{run['upload']}/apply/", {"run": run["id"]})


def _studies(api, agency_id):
    """Gives the paths that show them. The first is submitted, and the last has packed columns."""
    studies = [f"studies/{api.ask('studies/', small(kind))['id']}/" for kind in _STUDIES]
    buildings = api.ask(f"{studies[-1]}tables/buildings/")
    assert api.send_file(f"{studies[-1]}tables/buildings/", buildings)[0] == 200
    runs = [api.start(study) for study in studies]
    for run in runs:
        api.ended(run)
    report = api.ended(api.start(studies[0], "reports"))["report"]
    handed = api.ask(f"{studies[0]}submissions/", {"report": report, "agency": agency_id})
    parts = [study + part for study in studies for part in ("", "export/")]
    parts += [f"{run}study/" for run in runs]
    return [*parts, *(f"submissions/{handed['id']}/{part}" for part in _FILES)]


def _work(api, reviewer):
    """Gives the projects, and the other paths that show it all."""
    office, agency = (
        f"organisations/{a.ask('me/')['organisations'][0]['id']}/" for a in (api, reviewer)
    )
    reviewer.ask(f"{agency}review-rules/", {"is_agency": True}, "PUT")
    api.ask(f"{office}catalogue/measure-types/", {"id": "dam", "name": "Damm für Blöcke"})
    assert api.send_file(f"{office}logo/", picture())[0] == 204

    documents = (cases.read(cases.CHARDONNE), cases.with_assumptions(), village.flood_project())
    chardonne, mixed, flood = projects = [api.add_project(document) for document in documents]
    _import(api, flood, village.houses(), "objects", fixed={"type": "jrc_residential"})
    for years, depths in ((30, (1, 0.5, 0, 0, 0)), (300, (3, 1, 0.25, 0, 0))):
        _import(api, flood, village.depths(*depths), "map", return_period=years)
    api.ask(chardonne, {"commentary": "Synthetic remark: « é ü »"}, "PATCH")
    run, indices = api.start(mixed, **RUN), api.start(mixed, "sensitivity-runs", draws=128)
    pending = api.upload(mixed, b"id,occupants\nhouse,4\n")[1]["upload"]
    agency_id = int(agency.split("/")[1])
    of_studies = _studies(api, agency_id)
    # The newest project is gone, and its number must not come back.
    api.ask(api.add_project(documents[0]), method="DELETE")

    report = api.ended(api.start(flood, "reports", **RUN))["report"]
    handed = {"report": report, "agency": agency_id, "message": "Synthetic"}
    submission = f"submissions/{api.ask(f'{flood}submissions/', handed)['id']}/"
    wait_for(lambda: all(run["finished_at"] for run in api.ask("runs/")["results"]))
    reviewer.ask(f"{submission}comments/", {"text": "Is it lived in?", "object": "b0"})
    reviewer.ask(f"{submission}decision/", {"decision": "approved", "reason": "Synthetic"})
    maps = api.ask(f"{submission}maps/")["results"]
    return projects, [
        *("projects/", "runs/", "events/", f"uploads/{pending}/", f"{indices}sensitivity/"),
        *(office + part for part in ("members/", "catalogue/measure-types/dam/")),
        *of_studies,
        *(run + part for part in ("input/", "result/")),
        *(project + part for project in projects for part in _OF_A_PROJECT),
        *(submission + part for part in ("", "comments/", "findings/", "maps/", *_FILES)),
        *(f"{submission}maps/{found['id']}/" for found in maps),
    ]


def main(name):
    release = Path(__file__).parent / name
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        place = Installation(Path(folder), stack)
        token = place.run(*TOKEN_FOR_USER)
        other = place.run(
            "token", "reviewer", "--organisation", "Synthetic agency", *TOKEN_FOR_USER[-2:]
        )
        link, server = place.run("user", USER, "--owner"), place.serve()
        form = HttpVisitor().get(server.url + link[link.index("/password/") :])
        form.submit(new_password1=PASSWORD, new_password2=PASSWORD)
        api = Api(server.url, token)
        projects, paths = _work(api, Api(server.url, other))
        answers = {"api": {path: answer_to(api, path) for path in paths}, "files": {}}
        release.mkdir()
        for number, project in enumerate(projects, 1):
            file = release / f"project-{number}.json"
            file.write_bytes(api.download(f"{project}export/"))
            answers["files"][file.name] = cases.result_of(cases.read(file), **RUN)
        server.stop()

        database = place.folder / "data" / "riskweb.sqlite3"
        with closing(sqlite3.connect(database)) as connection:
            # It names this computer.
            connection.executescript("DELETE FROM runs_worker; VACUUM")
        place.run("backup", release / "backup.zip")
        (release / "riskweb.sqlite3.xz").write_bytes(lzma.compress(database.read_bytes()))
        (release / "answers.json.xz").write_bytes(lzma.compress(json.dumps(answers).encode()))


if __name__ == "__main__":
    main(sys.argv[1])
