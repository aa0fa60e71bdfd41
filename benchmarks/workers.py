"""One large run on one worker and on two, each held to a core of its own. Linux only.

Web server, PostgreSQL and Redis share those two cores. The baseline is what the two cores give
to two plain processes that exchange nothing.
"""

import os
import subprocess
import sys
import time
from datetime import datetime
from statistics import median

from benchmarks.synthetic import demanding_village
from tests.support.compose import deployment

DRAWS, ROUNDS = 10_000_000, 3
_PLAIN = (
    "from benchmarks.synthetic import demanding_village; from simulations import site;"
    f"site.assess(site.load_project(demanding_village()), draws={DRAWS // 5})"
)


def _plain_seconds(cores: list[int]) -> float:
    start = time.monotonic()
    commands = (["taskset", "-c", str(core), sys.executable, "-c", _PLAIN] for core in cores)
    for process in list(map(subprocess.Popen, commands)):
        process.wait()
    return time.monotonic() - start


def main() -> None:
    cores, results = sorted(os.sched_getaffinity(0)), []
    seconds: dict[int, list[float]] = {1: [], 2: []}
    with deployment() as agency:
        api = agency.api("benchmark")
        project = api.add_project(demanding_village())
        for count in (1, 2) * ROUNDS:
            workers = [agency.start_worker("taskset", "-c", str(core)) for core in cores[:count]]
            run = api.start(project, draws=DRAWS)
            while not (state := api.ask(run))["finished_at"]:
                time.sleep(0.5)
            start, end = (datetime.fromisoformat(state[k]) for k in ("created_at", "finished_at"))
            seconds[count].append((end - start).total_seconds())
            results.append(api.result(run))
            for worker in workers:
                worker.stop()
    plain = [2 * _plain_seconds(cores[:1]) / _plain_seconds(cores[:2]) for _ in range(ROUNDS)]
    print(f"Two plain processes are {median(plain):.2f} times as fast as one.")
    assert all(result == results[0] for result in results), "the figures differ"
    for count, times in seconds.items():
        print(f"{count} worker(s): {', '.join(f'{each:.1f}' for each in times)} s")
    print(
        f"Two are {median(seconds[1]) / median(seconds[2]):.2f} times as fast, to the same figures."
    )


if __name__ == "__main__":
    main()
