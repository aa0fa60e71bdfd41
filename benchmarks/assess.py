"""`riskweb assess` on a large file, beside a Python process that only parses that file.

python -m benchmarks.assess [OTHER_RISKWEB_COMMAND]
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.synthetic import surveyed_village, village

OBJECTS, REPEATS = 100_000, 3
PARSE = "import json, sys; json.load(open(sys.argv[1], 'rb'))"


def measure(command: list[str]) -> tuple[float, float]:
    """The seconds and the peak gigabytes of one process."""
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _pid, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed.")
    return time.perf_counter() - started, usage.ru_maxrss / 1e6


def compare(file: str, other: str | None) -> None:
    riskweb = [sys.executable, "-m", "riskweb", "assess", file]
    commands = {
        "json.load": [sys.executable, "-c", PARSE, file],
        "riskweb assess": riskweb,
        "riskweb assess --json": [*riskweb, "--json"],
    } | ({"The other riskweb assess": [other, "assess", file]} if other else {})
    # Taking turns, so that a busy spell of the host slows all alike.
    rounds = [[measure(command) for command in commands.values()] for _ in range(REPEATS)]
    best = [min(runs) for runs in zip(*rounds, strict=True)]
    for title, (seconds, gigabytes) in zip(commands, best, strict=True):
        print(f"  {title:26}{seconds:6.2f} s {seconds / best[0][0]:5.1f} x {gigabytes:6.2f} GB")


def main(other: str | None = None) -> None:
    for title, make in (("Without", village), ("With", surveyed_village)):
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "project.json")
            # In a child, since a process that is started later would inherit this one's peak.
            if not os.fork():
                file.write_text(json.dumps(make(OBJECTS)))
                os._exit(0)
            os.wait()
            print(f"{title} footprints, {file.stat().st_size / 1e6:.0f} MB")
            compare(str(file), other)


if __name__ == "__main__":
    main(*sys.argv[1:2])
