"""The time and memory of `riskweb report`. The baseline is Chardonne's 33 buildings."""

import json
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measuring import in_own_process
from benchmarks.synthetic import surveyed_village
from riskweb.cli import main as riskweb


def job(file: str, *outputs: str) -> None:
    start = time.perf_counter()
    status = riskweb(["report", file, *(f"--output={output}" for output in outputs)])
    print(json.dumps({"seconds": time.perf_counter() - start, "status": status}))


def main() -> None:
    print("objects  output       seconds    GB  file MB")
    with tempfile.TemporaryDirectory() as name:
        file = Path(name) / "project.json"
        for count in (33, 5_000):
            file.write_text(json.dumps(surveyed_village(count)))
            for suffixes in (["pdf"], ["xlsx"], ["pdf", "xlsx"]):
                outputs = [file.with_suffix(f".{suffix}") for suffix in suffixes]
                figures = in_own_process("benchmarks.report", file, *outputs)
                if figures["status"]:
                    sys.exit(figures["status"])
                megabytes = sum(output.stat().st_size for output in outputs) / 1e6
                print(
                    f"{count:7,}  {' + '.join(suffixes):11}  {figures['seconds']:7.1f}  "
                    f"{figures['gigabytes']:4.2f}  {megabytes:7.1f}"
                )


if __name__ == "__main__":
    job(*sys.argv[1:]) if sys.argv[1:] else main()
