"""Installed outside the checkout. These tests download packages, so they run on request."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

import pytest

from tests.support.cases import CHARDONNE, ROOT
from tests.support.pages import HttpVisitor

pytestmark = pytest.mark.skipif(
    not os.environ.get("RISKWEB_TEST_INSTALLS"),
    reason="installs from the package index: set RISKWEB_TEST_INSTALLS=1",
)


def run(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def clone(tmp_path):
    """A repository of the working tree as it stands, committed or not."""
    target = tmp_path / "a clone"
    for name in run(
        "git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT
    ).splitlines():
        if (ROOT / name).exists():
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, target / name)
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for command in (("init",), ("add", "."), (*identity, "commit", "--message", "Test")):
        run("git", *command, cwd=target)
    return target


def assert_serves_chardonne(server):
    page = HttpVisitor().get(server.link).follow("Chardonne, En Courlaz")
    assert page.text("#ratio") == "2.32"
    assets = [tag.get("src") or tag["href"] for tag in page.soup.select("script[src], link[href]")]
    assert len(assets) >= 5
    page.visitor.get(f"{server.url}/account/").submit("#language", language="de")
    assert "Nutzen/Kosten-Verhältnis" in page.visitor.get(page.url).text()
    for address in assets:
        with page.visitor.opener.open(server.url + address) as response:
            assert response.read(10)


@pytest.mark.parametrize("source", ["wheel", pytest.param("git", marks=pytest.mark.thorough)])
def test_installed_package(source, clone, bare_installation, tmp_path):
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path / "dist", clone, cwd=tmp_path)
        (package,) = (tmp_path / "dist").glob("*.whl")
    else:
        package = f"git+{clone.as_uri()}"
    run(sys.executable, "-m", "venv", "--without-pip", "env", cwd=tmp_path)
    programs = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    options = ["--no-compile", "--constraint", ROOT / "requirements.txt"]
    # The fresh clone's test shows that the dependencies suffice. This one borrows them all.
    packages = next((tmp_path / "env").glob("**/site-packages"))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    options += ["--no-deps", "--ignore-installed"]
    run(sys.executable, "-m", "pip", "--python", "env", "install", *options, package, cwd=tmp_path)
    clone.rename(tmp_path / "out of reach")

    assert "260,019.47" in run(programs / "riskweb", "assess", CHARDONNE, cwd=tmp_path)
    assert_serves_chardonne(bare_installation.serve(command=(programs / "riskweb", "serve")))


def lend_pinned_packages(venv):
    """Links what requirements.txt pins, and nothing else, so that pip need not fetch it again."""
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": venv}))
    packages.mkdir(parents=True)
    pins = re.findall(r"^(\S+)==(\S+)", (ROOT / "requirements.txt").read_text(), re.MULTILINE)
    for name, version in pins:
        for installed in metadata.distributions(name=name):
            record = installed.read_text("RECORD") if installed.version == version else ""
            tops = set(re.findall(r"^[^/,]+", record, re.MULTILINE))
            for top in tops - {"..", "__pycache__", *(path.name for path in packages.iterdir())}:
                (packages / top).symlink_to(installed.locate_file(top))


@pytest.mark.parametrize("packages", ["lent", pytest.param("fetched", marks=pytest.mark.thorough)])
def test_scripts_run_in_a_fresh_clone(clone, installation, packages):
    scripts = clone / "scripts"
    if packages == "lent" and os.name != "nt":
        lend_pinned_packages(clone / ".venv")
    # Compiling every module of every dependency would double the time.
    installation.env["PIP_COMPILE"] = "false"
    command = (
        (sys.executable, scripts / "bootstrap.py", "run") if os.name == "nt" else (scripts / "run",)
    )
    assert_serves_chardonne(installation.serve(command=command, seconds=600))
