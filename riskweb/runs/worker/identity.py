"""Which worker this process belongs to."""

import os
import uuid

_VARIABLE = "RISKWEB_WORKER_OF_PROCESS"


def _inherited() -> uuid.UUID | None:
    parent, _, worker = os.environ.get(_VARIABLE, "").partition(" ")
    return uuid.UUID(worker) if parent == str(os.getppid()) else None


WORKER_ID = _inherited() or uuid.uuid4()


def export_worker_id() -> None:
    """Pass `WORKER_ID` on to the pool's processes, which on macOS are spawned and not forked."""
    os.environ[_VARIABLE] = f"{os.getpid()} {WORKER_ID}"
