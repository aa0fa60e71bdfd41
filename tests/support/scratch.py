"""A folder that all processes of one test run share, for what is costly to make."""

import atexit
import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

IS_FIRST_PROCESS = "RISKWEB_TEST_SCRATCH" not in os.environ
if IS_FIRST_PROCESS:
    os.environ["RISKWEB_TEST_SCRATCH"] = tempfile.mkdtemp(prefix="riskweb-tests-")
    atexit.register(shutil.rmtree, os.environ["RISKWEB_TEST_SCRATCH"], ignore_errors=True)
FOLDER = Path(os.environ["RISKWEB_TEST_SCRATCH"])


def made_once(name, fill):
    """The folder of that name. The first to ask has `fill(folder)` called. Do not change it."""
    if not (folder := FOLDER / name).exists():
        fill(unfinished := Path(tempfile.mkdtemp(dir=FOLDER)))
        # Another process may have been quicker.
        with suppress(OSError):
            unfinished.rename(folder)
    return folder
