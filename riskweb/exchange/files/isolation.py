"""Runs the readers that are written in C or Rust in a process of their own.

A damaged or hostile file that crashes or stalls a reader then ends only that process. The process
gets none of the server's settings in its environment, and answers with plain data. It is no
sandbox: it runs as the same user as the server.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from riskweb.exchange.files import plain_data
from riskweb.exchange.files.input_file import FileType, InputFile
from riskweb.exchange.issues import FileIssue, file_error
from simulations.validation.faults import InvalidInput, escape_and_truncate

TIME_LIMIT_SECONDS = 100
_PACKAGE_PARENT = Path(__file__).resolve().parents[3]
# What Python, its libraries and the search for fonts need to start.
_PASSED_ON = (
    *("PATH", "HOME", "LANG", "TMPDIR", "TEMP", "TMP", "LD_LIBRARY_PATH", "MPLCONFIGDIR"),
    *("SYSTEMROOT", "WINDIR", "USERPROFILE", "APPDATA", "LOCALAPPDATA"),
    *("PYTHONHOME", "PYTHONUSERBASE", "PYTHONUTF8", "PYTHONDONTWRITEBYTECODE"),
)
_PREFIXES_PASSED_ON = ("LC_", "XDG_", "FONTCONFIG_", "DYLD_", "OPENBLAS_", "MALLOC_")


def module_command(module: str) -> tuple[list[str], dict[str, str]]:
    """The command and the bare environment that run one of Riskweb's modules, from any folder."""
    inherited = {
        name: value
        for name, value in os.environ.items()
        if name in _PASSED_ON or name.startswith(_PREFIXES_PASSED_ON)
    }
    search_path = filter(None, [str(_PACKAGE_PARENT), os.environ.get("PYTHONPATH")])
    overrides = {"PYTHONPATH": os.pathsep.join(search_path), "OPENBLAS_NUM_THREADS": "1"}
    return [sys.executable, "-m", module], inherited | overrides


def read_isolated(file: InputFile, kind: FileType, **arguments: Any) -> Any:
    """What the reader for that kind of file returns. Raises `InvalidInput`.

    Only the file and its sidecars are in the reader's folder, under names of our choosing.
    """
    with tempfile.TemporaryDirectory(prefix="riskweb-") as name:
        folder = Path(name)
        file.write_into(folder, kind)
        command, environment = module_command("riskweb.exchange.files.isolated_readers")
        try:
            done = subprocess.run(
                command,
                input=json.dumps([kind, arguments]).encode(),
                cwd=folder,
                env=environment,
                capture_output=True,
                timeout=TIME_LIMIT_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise file_error("file_too_demanding") from None
        if done.returncode:
            raise file_error("file_too_demanding")
        answer = plain_data.load(folder)
    if "cause" in answer:
        cause = answer["cause"].replace(f"input.{kind}", file.name)
        raise file_error("file_damaged", cause=escape_and_truncate(cause))
    if "faults" in answer:
        raise InvalidInput(map(FileIssue.from_dict, answer["faults"]))
    return answer["result"]
