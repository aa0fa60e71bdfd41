"""The core beside plain NumPy and, given a Python that has it, CLIMADA.

python -m benchmarks.core [CLIMADA_PYTHON]
"""

import subprocess
import sys
from functools import partial
from typing import Any

from benchmarks.measuring import in_own_process
from benchmarks.timing import best_seconds
from riskweb.config.paths import EXAMPLES

# Per title: who, the job, and by what to multiply the peer's time for one draw.
WORK: dict[str, list[tuple[str, str, int]]] = {
    "Chardonne, a million draws (figure: the median ratio)": [
        ("Riskweb", "chardonne", 1),
        ("Plain NumPy", "chardonne_numpy", 1),
        ("NumPy in chunks on two threads", "chardonne_threads", 1),
        ("CLIMADA, scaled up", "cost_benefit", 10**6),
    ],
    "Shared draws, 100,000 objects x 100,000 draws": [
        ("Riskweb", "shared", 1),
        ("CLIMADA at 10,000 objects, scaled up", "shared_draws", 10**5),
    ],
    "Draws per object, 10,000 x 10,000": [
        ("Riskweb, one factor", "each", 1),
        ("Riskweb, three factors", "each_three", 1),
        ("Plain NumPy, one factor and nothing else", "each_numpy", 1),
    ],
    "Point estimate, a million objects x 4 scenarios x 3 variants (figure: material risk)": [
        ("Riskweb", "point", 1),
        ("Bare look-ups", "point_numpy", 1),
        ("CLIMADA", "point_estimate", 1),
    ],
    "From a parsed file of 100,000 objects to the whole result": [("Riskweb", "whole", 1)],
}


def line(who: str, found: dict[str, Any], times: int = 1) -> None:
    memory = f"{found['gigabytes']:6.2f} GB" if "gigabytes" in found else ""
    figure = f"{found['figure']:20,.2f}" if "figure" in found else ""
    print(f"  {who:42}{found['seconds'] * times:12,.2f} s {memory}{figure}", flush=True)


def command(who: str, *words: object) -> None:
    run = partial(subprocess.run, list(map(str, words)), check=True, capture_output=True)
    line(who, {"seconds": best_seconds(run)})


def main(peer: str | None = None) -> None:
    for title, jobs in WORK.items():
        print(title)
        for who, job, times in jobs:
            if not who.startswith("CLIMADA"):
                line(who, in_own_process("benchmarks.core_job", job))
            elif peer:
                line(who, in_own_process("benchmarks.climada_job", job, python=peer), times)
    print("A whole process")
    command(
        "riskweb assess on Chardonne",
        sys.executable,
        "-m",
        "riskweb",
        "assess",
        EXAMPLES / "chardonne.json",
    )
    if peer:
        command("Importing CLIMADA's engine", peer, "-c", "import climada.engine")


if __name__ == "__main__":
    main(*sys.argv[1:2])
