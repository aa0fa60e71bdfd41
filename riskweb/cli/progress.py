"""How far a long command has come, on standard error."""

import sys
import threading
import time
from types import TracebackType
from typing import Self

_SECONDS_IN_A_TERMINAL, _SECONDS_IF_LONG, _SECONDS_IN_A_LOG = 1, 5, 20


class Progress:
    """A context manager that prints progress. Call it with the share done, from 0 to 1.

    A command that ends soon prints nothing, unless it `is_long`. A thread does the printing, so
    that a step which reports nothing still shows that the command is alive.
    """

    def __init__(self, label: str, *, is_long: bool = False) -> None:
        self._label, self._is_long, self._share = label, is_long, 0.0
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._keep_printing, daemon=True)

    def __call__(self, share: float) -> None:
        self._share = max(self._share, share)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, _type: object, _error: object, _traceback: TracebackType | None) -> None:
        self._stopped.set()
        self._thread.join()

    def _keep_printing(self) -> None:
        started, is_terminal, line = time.monotonic(), sys.stderr.isatty(), ""
        pause = _SECONDS_IF_LONG if self._is_long else _SECONDS_IN_A_LOG
        pause = _SECONDS_IN_A_TERMINAL if is_terminal else pause
        while (self._is_long and not line) or not self._stopped.wait(pause):
            seconds = time.monotonic() - started
            line = f"{self._label}: {int(100 * self._share)} % after {seconds:.0f} s"
            print(line, end="\r" if is_terminal else "\n", file=sys.stderr, flush=True)
        if is_terminal and line:
            print(" " * len(line), end="\r", file=sys.stderr, flush=True)
