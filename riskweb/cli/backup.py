"""`riskweb backup` and `riskweb restore`."""

import os
import shutil
import sys
import tempfile
from argparse import Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.db import Error

from riskweb.cli.startup import start_django
from simulations.validation.faults import Fault, InvalidInput

_STREAM = Path("-")
_COUNTED = {
    "users": "accounts.user",
    "projects": "projects.project",
    "uploads": "projects.storedfile",
    "reports": "reports.report",
    "runs": "runs.run",
}


def run(arguments: Namespace) -> None:
    start_django()
    is_backup = arguments.command == "backup"
    manifest = (_back_up if is_backup else _restore)(arguments.file)
    counts = (f"{word} {manifest['tables'][name]['rows']}" for word, name in _COUNTED.items())
    done = "Backed up" if is_backup else "Restored"
    print(f"{done} the state of {manifest['made_at']}: {', '.join(counts)}.", file=sys.stderr)


def _back_up(path: Path) -> dict[str, Any]:
    # Models can be imported only once Django has started.
    from riskweb.operations.backup import write_backup

    try:
        if path == _STREAM:
            return write_backup(sys.stdout.buffer)
        _require_replaceable(path)
        # Under another name until it is whole. The folder is readable by its owner alone.
        with tempfile.TemporaryDirectory(prefix=".riskweb-", dir=path.parent) as folder:
            draft = Path(folder) / "backup"
            draft.touch(0o600)
            with draft.open("wb") as file:
                manifest = write_backup(file)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        return manifest
    except (OSError, Error) as error:
        cause = f"{path}: {error.strerror}" if isinstance(error, OSError) else str(error).strip()
        raise InvalidInput([Fault("backup_not_written", (), {"cause": cause})]) from None


def _require_replaceable(path: Path) -> None:
    """Refuse to overwrite anything but an empty file or an earlier backup."""
    from riskweb.operations.restore import open_backup

    if path.exists() and not (path.is_file() and path.stat().st_size == 0):
        try:
            with path.open("rb") as file:
                open_backup(file)
        except InvalidInput:
            raise InvalidInput([Fault("backup_would_overwrite", (), {"name": path})]) from None


def _restore(path: Path) -> dict[str, Any]:
    from riskweb.operations.restore import restore

    file: IO[bytes]
    with ExitStack() as stack:
        try:
            if path == _STREAM:
                # A zip is read from its end.
                file = stack.enter_context(tempfile.TemporaryFile(dir=settings.DATA_FOLDER))
                shutil.copyfileobj(sys.stdin.buffer, file)
            else:
                file = stack.enter_context(path.open("rb"))
        except OSError as error:
            raise InvalidInput([Fault("file_unreadable", (), {"cause": error.strerror})]) from None
        return restore(file)
