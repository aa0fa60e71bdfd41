"""Sets a document's blocks as a PDF, with Typst and Matplotlib.

The work is done in a process of its own: it can be stopped, its memory comes back, and
Matplotlib's global state stays out of the server's threads.
"""

import json
import subprocess
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from riskweb.exchange.isolation import module_command

_LOOK_EVERY_SECONDS = 0.25


class Printed(NamedTuple):
    content: bytes
    unprintable: str
    """The characters that no font has. They appear by their Unicode numbers."""


def print_pdf(
    document: Mapping[str, Any],
    files: Mapping[str, bytes],
    still_wanted: Callable[[], None] = lambda: None,
) -> Printed:
    """`files` are those that the document names. `still_wanted` may raise to stop the work."""
    with tempfile.TemporaryDirectory(prefix="riskweb-") as name:
        folder = Path(name)
        for file_name, content in files.items():
            (folder / file_name).write_bytes(content)
        (folder / "blocks.json").write_text(json.dumps(document, default=str), encoding="ascii")
        command, environment = module_command("riskweb.reports.press")
        with (
            (folder / "log").open("wb") as log,
            subprocess.Popen(command, cwd=folder, env=environment, stderr=log) as process,
        ):
            try:
                while not _has_ended(process):
                    still_wanted()
            finally:
                process.kill()
        if process.returncode < 0:
            # Nothing but the system, short of memory, kills it unasked.
            raise MemoryError
        if process.returncode:
            raise RuntimeError((folder / "log").read_text(errors="replace")[-4000:])
        unprintable = json.loads((folder / "unprintable.json").read_bytes())
        return Printed((folder / "out.pdf").read_bytes(), unprintable)


def _has_ended(process: subprocess.Popen[bytes]) -> bool:
    try:
        process.wait(_LOOK_EVERY_SECONDS)
    except subprocess.TimeoutExpired:
        return False
    return True
