"""A stand-in for `python -m MODULE` that forks a process which has imported the libraries already.

Importing is most of what a short command costs, and the tests run hundreds of commands, file
readers and typesetters. `python()` is a program, fork_client.py, that takes the interpreter's
place. It hands its arguments, environment, folder and streams to fork_server.py, passes signals on,
and ends as the fork does. Each fork reads Riskweb's settings anew.

Use `sys.executable` where the start of the interpreter matters, as with `PYTHONUNBUFFERED` or under
`unshare`. Outside Linux, and outside pytest, `python()` is the real interpreter.
"""

import atexit
import os
import shlex
import socket
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

from riskweb.exchange.files import isolation

if sys.platform == "linux":
    import fcntl

READER, TYPESETTER = "riskweb.exchange.files.isolated_readers", "riskweb.reports.render"


def python():
    return os.environ.get("RISKWEB_TEST_FORKING_PYTHON", sys.executable)


def start_servers(folder):
    """One for each program, since each sets its libraries up in its own way."""
    if sys.platform != "linux":
        return
    for name in ("riskweb", READER, TYPESETTER):
        command, environment = isolation.module_command("tests.support.fork_server")
        with socket.create_server(str(folder / name), family=socket.AF_UNIX) as listener:
            server = subprocess.Popen(
                [*command, name, str(listener.fileno()), str(folder / "python")],
                env=environment,
                stdin=subprocess.PIPE,
                pass_fds=[listener.fileno()],
                start_new_session=True,
            )
        # It ends when its input is closed.
        atexit.register(server.communicate)
    (folder / "gunicorn").symlink_to("riskweb")
    client = [sys.executable, "-IS", str(Path(__file__).with_name("fork_client.py")), str(folder)]
    (folder / "python").write_text(f'#!/bin/sh\nexec {shlex.join(client)} "$@"\n')
    (folder / "python").chmod(0o700)
    os.environ["RISKWEB_TEST_FORKING_PYTHON"] = str(folder / "python")


def is_forking(command):
    return command[0] == python() != sys.executable


def hold(output):
    """Locks a fork's output file for as long as any process has it open."""
    fcntl.flock(output, fcntl.LOCK_EX)


def wait_until_let_go(path):
    """A killed client ends a moment before its fork, which has its connections until then."""
    with path.open() as output:
        fcntl.flock(output, fcntl.LOCK_EX)


def use_for_helper_processes(program):
    """Makes Riskweb start its file readers and its typesetter with that program."""
    isolation.sys = SimpleNamespace(executable=program)
