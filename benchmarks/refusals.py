"""How soon a deployment refuses input past each limit, with 1 GB for each of its processes.

The time runs from the first byte sent. The baseline is a table of one row, which is accepted.
"""

import time
from collections.abc import Callable
from functools import partial

from benchmarks import oversized
from tests.support.compose import deployment


def main() -> None:
    with deployment() as agency:
        agency.web.kill()
        agency.start_web(*oversized.MEMORY_CAP)
        agency.start_worker(*oversized.MEMORY_CAP)
        api = agency.api("benchmark")
        project = api.add_project(oversized.PROJECT)
        accepted: Callable[[], oversized.Send] = partial(oversized.uploading, b"id,value\nb1,1")
        for label, (make, words) in {"Baseline": (accepted, "[]"), **oversized.CASES}.items():
            send, seconds = make(), []
            for _ in range(3):
                start = time.perf_counter()
                answer = send(api, project)
                seconds.append(time.perf_counter() - start)
                assert words in answer, answer
            print(f"{sorted(seconds)[1]:5.2f} s, at worst {max(seconds):5.2f} s  {label}")


if __name__ == "__main__":
    main()
