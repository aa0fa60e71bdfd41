"""The `riskweb` command. Each subcommand is imported only when used, to start quickly."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from riskweb.cli.arguments import make_parser
from simulations.bulk import collect_seldom
from simulations.faults import InvalidInput

BAD_INPUT = 2
INTERRUPTED = 130
_MODULES = {"import": "merge", "overlay": "merge", "restore": "backup"}


def main(argv: Sequence[str] | None = None) -> int:
    collect_seldom()
    arguments = make_parser().parse_args(argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows code page cannot hold every name.
            encoding = "utf-8" if stream.encoding == "ascii" else stream.encoding
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        module = _MODULES.get(arguments.command, arguments.command)
        import_module(f"riskweb.cli.{module}").run(arguments)
        sys.stdout.flush()
    except InvalidInput as error:
        for fault in error.faults:
            print(f"error: {fault}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough; keep Python from flushing into the void.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
