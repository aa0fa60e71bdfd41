"""From a laptop to a server, and back while the server is in use."""

import shutil
import sqlite3
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from tests.releases import RELEASES, TOKEN_FOR_USER, assert_answers_as_then, open_database
from tests.support.api import Api
from tests.support.cases import CHARDONNE, read
from tests.support.servers import migrated_sqlite, wait_for

RELEASE = RELEASES[-1]


def while_projects_are_added(api, work):
    document, added, is_over = read(CHARDONNE), [], []

    def keep_adding():
        while not is_over:
            added.append(api.add_project(document | {"name": "Meanwhile"}))

    with ThreadPoolExecutor() as pool:
        writer = pool.submit(keep_adding)
        try:
            wait_for(lambda: added or writer.done())
            before, outcome = len(added), work()
        finally:
            is_over.append(True)
        writer.result()
    assert len(added) > before + 1
    return before, outcome


def assert_whole(installation, backup, at_least):
    """Each project that was being added is there with all of its rows, or not at all."""
    data = installation.folder / f"from {backup.stem}"
    installation.env |= {"RISKWEB_DATA": str(data), "DATABASE_URL": ""}
    data.mkdir()
    shutil.copy(migrated_sqlite(), data)
    installation.run("restore", backup)
    sizes = (
        f"(SELECT count(*) FROM projects_{table} WHERE project_id = p.id)"
        for table in ("siteobject", "intensity", "change")
    )
    query = f"SELECT {', '.join(sizes)} FROM projects_project p WHERE name = 'Meanwhile'"
    with closing(sqlite3.connect(data / "riskweb.sqlite3")) as database:
        found = database.execute(query).fetchall()
    document = read(CHARDONNE)
    cells = sum(len(holder["intensities"]) for holder in (document, *document["variants"]))
    assert len(found) >= at_least
    assert set(found) == {(len(document["objects"]), cells, 1)}


def test_a_laptops_data_moves_to_postgresql_and_is_backed_up_in_use(agency, bare_installation):
    open_database(RELEASE, bare_installation)
    token, moved = bare_installation.run(*TOKEN_FOR_USER), bare_installation.folder / "laptop.zip"
    assert "users 2, projects 13, uploads 3, reports 2" in bare_installation.run("backup", moved)

    agency.riskweb("restore", "-", input=moved.read_bytes())
    api = agency.api_with(token)
    assert_answers_as_then(api, RELEASE)
    again = agency.run("riskweb", "restore", moved, text=True)
    assert again.returncode == 2
    assert "never overwrites" in again.stderr

    count, done = while_projects_are_added(api, lambda: agency.run("riskweb", "backup", "-"))
    (backup := bare_installation.folder / "server.zip").write_bytes(done.stdout)
    assert_whole(bare_installation, backup, count)


def test_a_laptop_is_backed_up_in_use(installation):
    installation.env["DATABASE_URL"] = ""
    token, backup = installation.run(*TOKEN_FOR_USER), installation.folder / "laptop.zip"
    api = Api(installation.serve().url, token)
    count, _ = while_projects_are_added(api, lambda: installation.run("backup", backup))
    assert_whole(installation, backup, count)


def test_a_damaged_backup_restores_nothing_and_no_other_file_is_overwritten(installation):
    sound, damaged = RELEASE / "backup.zip", installation.folder / "damaged.zip"
    damaged.write_bytes(sound.read_bytes()[:-1000])
    assert "cut short" in installation.run("restore", damaged, status=2)

    with zipfile.ZipFile(sound) as source, zipfile.ZipFile(damaged, "w") as target:
        for name in source.namelist():
            if not name.startswith("files/reports.reportfile/"):
                target.writestr(name, source.read(name))
    assert "nothing was restored" in installation.run("restore", damaged, status=2)
    assert "projects 13" in installation.run("restore", sound)

    damaged.write_text("Synthetic notes")
    assert "is kept" in installation.run("backup", damaged, status=2)
    assert damaged.read_text() == "Synthetic notes"
