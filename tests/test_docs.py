"""The docs' links, commands, code and figures. The walk through the API has a test of its own."""

import json
import os
import pkgutil
import re
import shlex
import shutil
import subprocess
import sys

import pytest
from shapely.geometry import mapping

import simulations.site
import simulations.studies
from scripts import validation
from tests.support import files, village
from tests.support.cases import ROOT, read, variant
from tests.support.servers import RISKWEB

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(language):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    return [(page.name, code) for page in PAGES for code in pattern.findall(text_of(page))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


@pytest.mark.parametrize("name", ["CONTRIBUTING.md", "docs/architecture.md", "docs/glossary.md"])
def test_the_code_that_a_page_names_exists(name):
    text = text_of(ROOT / name)
    paths = re.findall(r"`((?:riskweb|simulations|templates|tests)/[\w./]*)`", text)
    assert [path for path in paths if not (ROOT / path).exists()] == []
    dotted = re.findall(r"`((?:riskweb|simulations)\.[\w.]+)`", text)
    assert dotted
    for path in dotted:
        pkgutil.resolve_name(path)


def test_the_readme_leads_to_every_page():
    pages = {f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md")}
    assert pages - set(re.findall(r"docs/[\w-]+\.md", text_of(ROOT / "README.md"))) == set()


@pytest.mark.parametrize(
    "code", [code for _name, code in blocks("python")], ids=[name for name, _ in blocks("python")]
)
def test_python_prints_what_its_comments_say(code):
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert printed.splitlines() == re.findall(r"print\(.*\)  # (.*)", code) != []


def test_the_public_names_are_those_listed():
    page = text_of(ROOT / "docs/python.md").partition("## What is public")[2]
    public = {*simulations.site.__all__, *simulations.studies.__all__}
    assert set(re.findall(r"`([A-Z]\w+|\w+_\w+|assess)[`(]", page)) - {"__all__"} == public


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    """Synthetic files under the names that the docs use."""
    folder = tmp_path_factory.mktemp("desk")
    shutil.copytree(ROOT / "examples", folder / "examples")
    chardonne, flood = read(ROOT / "examples/chardonne.json"), village.flood_project()
    road = read(ROOT / "examples/mixed.json")["object_types"][0]
    project = chardonne | {
        "object_types": [*chardonne["object_types"], road],
        "hazards": [*chardonne["hazards"], flood["hazards"][0] | {"id": "river"}],
        "variants": [*chardonne["variants"], variant("dam", cost=2000)],
        "crs": "EPSG:2056",
    }
    project["hazards"][1]["scenarios"][0]["return_period"] = 100
    for entry in project["object_types"]:
        entry["not_assessed"] = {"flood_static": ["vulnerability", "lethality"]}
    for number, item in enumerate(project["objects"]):
        item["geometry"] = mapping(files.point(20 + 10 * number, 50))
    contents = {
        "project.json": json.dumps(project).encode(),
        "roads.gpkg": files.as_layer([files.line((0, 0), (90, 0))], OBJECTID=[7]),
        "after.xlsx": files.as_xlsx([["object", "T30"], ["2294", "low"]]),
        "depth_100.tif": village.depths(2.5, 1.5, 0.25, 0, 0),
        "with_dam.tif": village.depths(0.25, 0, 0, 0, 0),
        "intensities.gpkg": files.as_layer(
            [files.box(0, 0, 500, 300)],
            intensity=["low"],
            return_period=[30],
            process_source=["north"],
        ),
    }
    for name, content in contents.items():
        (folder / name).write_bytes(content)
    return folder


COMMANDS = [
    line
    for _name, code in blocks("sh")
    for line in code.splitlines()
    if line.startswith("riskweb ") and line != "riskweb serve"
]


@pytest.mark.skipif(os.name == "nt", reason="needs a POSIX shell")
@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_runs_and_gives_something(command, desk):
    before = {path: path.stat().st_mtime_ns for path in desk.iterdir()}
    script = f'riskweb() {{ {shlex.join(RISKWEB)} "$@"; }}; {command}'
    done = subprocess.run(["sh", "-c", script], cwd=desk, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout or before != {path: path.stat().st_mtime_ns for path in desk.iterdir()}


def test_the_validation_tables_are_current():
    page = text_of(validation.PAGE)
    assert validation.with_tables(page) == page
