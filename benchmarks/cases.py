"""Runs named cases, each in a process of its own, and prints time, peak memory and a figure."""

import json
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from typing import Any

from riskweb.config.paths import EXAMPLES
from simulations.studies import load_study, run_study

Work = Callable[[], object]
Cases = Mapping[str, Callable[[], Work]]
"""Each is prepared first, and that is not timed."""


def example(kind: str, **inputs: Any) -> dict[str, Any]:
    document = json.loads((EXAMPLES / f"{kind}.json").read_bytes())
    return document | {"inputs": document["inputs"] | inputs}


def study(document: dict[str, Any]) -> Work:
    return lambda: next(iter(run_study(load_study(document))["summary"].values()))


def run_cases(module: str, cases: Cases) -> None:
    if sys.argv[1:]:
        work, start = cases[sys.argv[1]](), time.perf_counter()
        figure, seconds = work(), time.perf_counter() - start
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
        print(f"{sys.argv[1]:56}{seconds:7.2f} s{peak:6.2f} GB   gives {figure:.4g}", flush=True)
        return
    for name in cases:
        subprocess.run([sys.executable, "-m", module, name], check=True)
