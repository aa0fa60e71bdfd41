"""Running one job in a process of its own, and watching its memory. Linux only."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

_PAGE_BYTES = 4096


def _resident_bytes(pid: str) -> int:
    try:
        own = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * _PAGE_BYTES
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        # Between vfork and exec, a child still shows its parent's memory.
        mine = Path(f"/proc/{pid}/cmdline").read_bytes()
        started = [
            child for child in children if Path(f"/proc/{child}/cmdline").read_bytes() != mine
        ]
    except OSError:
        return 0
    return own + sum(map(_resident_bytes, started))


def in_own_process(module: str, *arguments: object, python: str = sys.executable) -> Any:
    """The figures that the job prints as JSON, with the peak `gigabytes` of it and its children."""
    # A talkative job would fill a pipe, and then wait for ever.
    with tempfile.TemporaryFile() as output:
        job = subprocess.Popen([python, "-m", module, *map(str, arguments)], stdout=output)
        peak = 0
        while job.poll() is None:
            peak = max(peak, _resident_bytes(str(job.pid)))
            time.sleep(0.02)
        output.seek(0)
        return json.loads(output.readlines()[-1]) | {"gigabytes": peak / 1e9}
