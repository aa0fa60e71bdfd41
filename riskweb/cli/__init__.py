"""The `riskweb` command. Each subcommand is imported only when used, to start quickly."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from riskweb.cli.arguments import make_parser
from riskweb.config.process import raise_gc_threshold
from riskweb.disk import is_lack_of_room
from simulations.validation.faults import InvalidInput

FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130
_MODULES = {"import": "merge", "overlay": "merge", "restore": "backup"}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    raise_gc_threshold()
    arguments = make_parser().parse_args(argv)
    _prepare_streams()
    try:
        module = _MODULES.get(arguments.command, arguments.command)
        import_module(f"riskweb.cli.{module}").run(arguments)
        sys.stdout.flush()
    except InvalidInput as error:
        for fault in error.faults:
            print(f"error: {fault}", file=sys.stderr)
        _flush_or_drop_output()
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough.
        _flush_or_drop_output()
    except Exception as error:
        if not is_lack_of_room(error):
            raise
        _flush_or_drop_output()
        print("error: The disk is full. Any output is incomplete: do not use it.", file=sys.stderr)
        return FAILED
    return 0


def _prepare_streams() -> None:
    """Make standard output buffered, and both streams able to print any character."""
    out = sys.stdout
    if isinstance(out, io.TextIOWrapper) and isinstance(out.buffer, io.RawIOBase):
        # As under PYTHONUNBUFFERED. Without a buffer, a write may stop half way and not say so.
        sys.stdout = open(out.fileno(), "w", 1, out.encoding, closefd=False)  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows code page cannot hold every name.
            encoding = "utf-8" if stream.encoding == "ascii" else stream.encoding
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def _flush_or_drop_output() -> None:
    """Flush the output or discard it, so that Python does not fail on it again at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
