"""Set up .venv if need be, then run Riskweb or its tests: bootstrap.py run|test [arguments]."""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
REQUIREMENTS = {"run": "requirements.txt", "test": "requirements-dev.txt"}
OLDEST_PYTHON = (3, 11)
PLATFORMS = "Riskweb installs on Linux with glibc 2.28 or later, macOS 15 or later, or Windows x64."


def install(requirements: str) -> None:
    """Install once, and again only when the pins change or the checkout moves."""
    wanted = hashlib.sha256(
        b"".join((ROOT / name).read_bytes() for name in (requirements, "pyproject.toml"))
        + bytes(ROOT)
    ).hexdigest()
    stamp = VENV / f"{requirements}.installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing {requirements} into {VENV}. This takes a minute, once.", file=sys.stderr)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    for command in (
        [sys.executable, "-m", "venv", str(VENV)],
        [*pip, "--only-binary", ":all:", "--requirement", str(ROOT / requirements)],
        [*pip, "--no-deps", "--editable", str(ROOT)],
    ):
        if subprocess.call(command, stdout=sys.stderr):
            sys.exit(f"The set-up failed: see the message above, then run this again.\n{PLATFORMS}")
    stamp.write_text(wanted)


def hand_over(command: list[str]) -> int:
    if os.name != "nt":
        os.execv(command[0], command)
    # Windows has no exec. Ctrl+C reaches the child as well, so just wait for it to end.
    child = subprocess.Popen(command)
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:
            continue


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Riskweb needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    if not arguments or arguments[0] not in REQUIREMENTS:
        sys.exit(__doc__)
    task, *rest = arguments
    install(REQUIREMENTS[task])
    if task == "run":
        return hand_over([str(PYTHON), "-m", "riskweb", "serve", *rest])
    os.chdir(ROOT)
    return hand_over([str(PYTHON), "-m", "pytest", *rest])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
