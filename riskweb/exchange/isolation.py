"""Runs the readers that are written in C or Rust in a process of their own.

A hostile or damaged file can then cost no more than that process, for a limited time.
"""

import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from riskweb.exchange.files import InputFile, Kind
from riskweb.exchange.findings import refusal
from simulations.faults import InvalidInput

TIME_LIMIT_SECONDS = 100
_PACKAGE_PARENT = Path(__file__).resolve().parents[2]


def module_command(module: str) -> tuple[list[str], dict[str, str]]:
    """The command and environment that run one of Riskweb's modules, from any folder."""
    search_path = filter(None, [str(_PACKAGE_PARENT), os.environ.get("PYTHONPATH")])
    own = {"PYTHONPATH": os.pathsep.join(search_path), "OPENBLAS_NUM_THREADS": "1"}
    return [sys.executable, "-m", module], os.environ | own


def read_isolated(file: InputFile, kind: Kind, **arguments: Any) -> Any:
    """Only the file and its sidecars are in the reader's folder, under names of our choosing."""
    with tempfile.TemporaryDirectory(prefix="riskweb-") as name:
        folder = Path(name)
        for suffix, content in {**file.sidecars, kind: file.content}.items():
            (folder / f"input.{suffix}").write_bytes(content)
        command, environment = module_command("riskweb.exchange.isolated_readers")
        try:
            done = subprocess.run(
                command,
                input=pickle.dumps((kind, arguments)),
                cwd=folder,
                env=environment,
                capture_output=True,
                timeout=TIME_LIMIT_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise refusal("file_too_demanding") from None
        if done.returncode:
            raise refusal("file_too_demanding")
        with (folder / "answer").open("rb") as answer:
            outcome = pickle.load(answer)
    if isinstance(outcome, InvalidInput):
        raise outcome
    return outcome
