"""Sets a document's blocks as a PDF, with Typst and Matplotlib.

The work is done in a process of its own: it can be stopped, its memory comes back, and
Matplotlib's global state stays out of the server's threads.
"""

import errno
import json
import os
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, NamedTuple

from riskweb.disk import has_room
from riskweb.exchange.files.isolation import module_command

_POLL_SECONDS = 0.05
_preloaded: ContextVar["RenderJob | None"] = ContextVar("preloaded", default=None)


class RenderedPdf(NamedTuple):
    content: bytes
    unprintable: str
    """The characters that no font has. They appear by their Unicode numbers."""


class RenderJob(NamedTuple):
    """The process that sets one PDF, and its working folder."""

    process: subprocess.Popen[bytes]
    folder: Path
    blocks: int = 0

    @property
    def share_done(self) -> float:
        """The share of the blocks laid out. The process adds a byte to a file for each."""
        return min((self.folder / "progress").stat().st_size / max(self.blocks, 1), 1)

    def result(self, check_cancelled: Callable[[], None] = lambda: None) -> RenderedPdf:
        """Wait for the PDF. `check_cancelled` is called meanwhile, and may raise to stop it."""
        while self.process.poll() is None:
            check_cancelled()
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(_POLL_SECONDS)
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
def _start_process(*flags: str) -> Iterator[RenderJob]:
    with tempfile.TemporaryDirectory(prefix="riskweb-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "progress").touch()
        command, environment = module_command("riskweb.reports.render")
        with (
            (folder / "log").open("wb") as log,
            subprocess.Popen(
                [*command, *flags], cwd=folder, env=environment, stdin=subprocess.PIPE, stderr=log
            ) as process,
        ):
            try:
                yield RenderJob(process, folder)
            finally:
                process.kill()


@contextmanager
def preload_renderer() -> Iterator[None]:
    """Start the process of the next `start_render` now, to load while the caller calculates."""
    with _start_process("--preload") as job:
        token = _preloaded.set(job)
        try:
            yield
        finally:
            _preloaded.reset(token)


@contextmanager
def start_render(document: Mapping[str, Any], files: Mapping[str, bytes]) -> Iterator[RenderJob]:
    """Start setting the document, with the `files` that it names. The caller can work meanwhile."""
    preloaded = _preloaded.get()
    _preloaded.set(None)
    with nullcontext(preloaded) if preloaded else _start_process() as job:
        for file_name, content in files.items():
            (job.folder / file_name).write_bytes(content)
        (job.folder / "blocks.json").write_text(json.dumps(document, default=str), encoding="ascii")
        assert job.process.stdin
        job.process.stdin.close()
        yield job._replace(blocks=len(document["summary"]) + len(document["blocks"]))
