"""Time, processor time and peak memory of large requests and reports. Linux only.

Each request goes to a fresh `riskweb serve`. Arguments choose the cases by words of their names.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any

from benchmarks.synthetic import surveyed_village, valley, village
from tests.support.api import Api
from tests.support.compose import deployment
from tests.support.servers import RISKWEB, fresh_installation

Request = tuple[str, bytes | None]
"""A path of the API, and the body to post."""
Measured = tuple[float, float, float, str]
"""Seconds, seconds of processor, gigabytes at the peak, and the outcome."""


def _export(suffix: str, *size: int) -> Callable[[Api], Request]:
    return lambda api: (f"{api.add_project(valley(*size))}tables/intensities.{suffix}", None)


def _posted(make: Callable[[], Any], path: str = "assess/") -> Callable[[Api], Request]:
    return lambda _api: (path, json.dumps(make(), separators=(",", ":")).encode())


def _with_measures(count: int) -> Any:
    document = village(10)
    document["variants"][0]["measures"] = [{"investment": 1, "lifetime_years": 1}] * count
    return document


def _misspelt() -> Any:
    return json.loads(json.dumps(village(30_000)).replace('"return_period"', '"return_periot"'))


def _with_variants(document: Any, count: int) -> Any:
    more = [{"id": f"v{n}"} for n in range(count - len(document["variants"]))]
    return document | {"variants": document["variants"] + more}


REQUESTS = {
    "Export of 5,000 objects × 300 hazards × 10 variants": _export("csv", 5000, 300, 10),
    "Export of 1,000,000 rows, the most with empty ones": _export("csv", 5000, 20, 9),
    "Export of these as XLSX": _export("xlsx", 5000, 20, 9),
    "assess/ of 20 MB": _posted(lambda: village(30_000)),
    "assess/ of 20 MB with footprints": _posted(lambda: surveyed_village(23_000)),
    "assess/ of 20 MB and 240,000 rows": _posted(lambda: _with_variants(village(30_000), 7)),
    "assess/ of 500 hazards × 50 variants": _posted(lambda: valley(900, 500, 50)),
    "assess/ of 20 MB with a fault in each row": _posted(_misspelt),
    "assess/ of 190 MB": lambda _api: ("assess/", b" " * 190_000_000),
    "assess/ of 2.5 million rows": _posted(lambda: valley(50_000, 1, 49)),
    "Import of 10,000 measures": _posted(lambda: _with_measures(10_000), "projects/import/"),
    "Import of 200,000 measures": _posted(lambda: _with_measures(200_000), "projects/import/"),
    "Import of 5 million measures": _posted(lambda: _with_measures(5_000_000), "projects/import/"),
}
REPORT = "PDF of 300 hazards × 40 variants"
LARGEST = "The largest result, on PostgreSQL"


def _used(pid: int) -> tuple[float, float]:
    """Seconds of processor so far, and the peak in gigabytes."""
    ticks = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    peak_kb = Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2].split()[0]
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK"), int(peak_kb) * 1024 / 1e9


def _request(prepare: Callable[[Api], Request], folder: Path) -> Measured:
    with fresh_installation(folder) as place:
        token = place.run("token", "benchmark", "--organisation", "Office", "--role", "engineer")
        server = place.serve()
        path, body = prepare(api := Api(server.url, token))
        api.ask("projects/")
        before, start = _used(server.popen.pid)[0], time.perf_counter()
        status, _answer, _headers = api.call(path, body)
        seconds, (after, peak) = time.perf_counter() - start, _used(server.popen.pid)
    return seconds, after - before, peak, f"{status}, {len(body or b'') / 1e6:.1f} MB sent"


def _report(folder: Path) -> Measured:
    (folder / "p.json").write_text(json.dumps(valley(300, 300, 40)))
    command = [*RISKWEB, "report", "p.json", "-o", "p.pdf"]
    moments = [time.perf_counter()]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE) as job:
        moments += [time.perf_counter() for _line in job.stderr or ()]
    moments.append(time.perf_counter())
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    silence = max(later - earlier for earlier, later in pairwise(moments))
    outcome = f"status {job.returncode}, silent for {silence:.0f} s at most"
    return (
        moments[-1] - moments[0],
        used.ru_utime + used.ru_stime,
        used.ru_maxrss / 976_562,
        outcome,
    )


def _largest_result(objects: int = 100_000) -> Measured:
    """Every house has figures of its own, so that they compress as real ones would."""
    document = valley(objects, 1, 49)
    for number, item in enumerate(document["objects"]):
        item |= {"value": 650_000 + number / 7, "presence": 1 / (1.5 + number)}
    with deployment() as agency:
        agency.start_worker()
        api, start = agency.api("benchmark"), time.perf_counter()
        run = api.start(api.add_project(document), draws=16)
        assert api.ended(run, 3600)["status"] == "done"
        seconds = time.perf_counter() - start
        ((process, stored),) = agency.sql("SELECT process, length(result_text) FROM runs_run")
        whole = len(api.download(f"{run}result/"))
        return seconds, *_used(process), f"{whole / 1e6:.0f} MB, stored in {stored / 1e6:.0f} MB"


def _measured(label: str) -> Measured:
    if label == LARGEST:
        return _largest_result()
    with tempfile.TemporaryDirectory() as name:
        return _report(Path(name)) if label == REPORT else _request(REQUESTS[label], Path(name))


def main() -> None:
    # The report comes first, since its figures are those of all children so far.
    for label in (REPORT, *REQUESTS, LARGEST):
        if any(word in label for word in sys.argv[1:] or [""]):
            seconds, processor, peak, outcome = _measured(label)
            figures = f"{seconds:6.2f} s  {processor:6.2f} s of processor  {peak:4.2f} GB"
            print(f"{figures}  {label}: {outcome}", flush=True)


if __name__ == "__main__":
    main()
