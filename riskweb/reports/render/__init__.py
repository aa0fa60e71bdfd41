"""Sets a document's blocks as a PDF, with Typst and Matplotlib.

The work is done in a process of its own: it can be stopped, its memory comes back, and
Matplotlib's global state stays out of the server's threads.
"""

import errno
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from riskweb.disk import has_room
from riskweb.exchange.files.isolation import module_command

_LOOK_EVERY_SECONDS = 0.05


class RenderedPdf(NamedTuple):
    content: bytes
    unprintable: str
    """The characters that no font has. They appear by their Unicode numbers."""


class RenderJob(NamedTuple):
    process: subprocess.Popen[bytes]
    folder: Path
    blocks: int = 0

    @property
    def share_done(self) -> float:
        """Of laying out the blocks, for each of which the process adds a byte to a file."""
        return (self.folder / "progress").stat().st_size / max(self.blocks, 1)

    def result(self, check_cancelled: Callable[[], None] = lambda: None) -> RenderedPdf:
        """`check_cancelled` may raise to stop the work."""
        while self.process.poll() is None:
            check_cancelled()
            time.sleep(_LOOK_EVERY_SECONDS)
        if self.process.returncode < 0:
            # Nothing but the system, short of memory, kills it unasked.
            raise MemoryError
        if self.process.returncode:
            if not has_room(self.folder):
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            raise RuntimeError((self.folder / "log").read_text(errors="replace")[-4000:])
        unprintable = json.loads((self.folder / "unprintable.json").read_bytes())
        return RenderedPdf((self.folder / "out.pdf").read_bytes(), unprintable)


@contextmanager
def start_render(document: Mapping[str, Any], files: Mapping[str, bytes]) -> Iterator[RenderJob]:
    """`files` are those that the document names. The caller can do other work meanwhile."""
    with tempfile.TemporaryDirectory(prefix="riskweb-") as name:
        folder = Path(name)
        for file_name, content in files.items():
            (folder / file_name).write_bytes(content)
        (folder / "blocks.json").write_text(json.dumps(document, default=str), encoding="ascii")
        (folder / "progress").touch()
        command, environment = module_command("riskweb.reports.render")
        with (
            (folder / "log").open("wb") as log,
            subprocess.Popen(command, cwd=folder, env=environment, stderr=log) as process,
        ):
            try:
                yield RenderJob(process, folder, len(document["summary"]) + len(document["blocks"]))
            finally:
                process.kill()
