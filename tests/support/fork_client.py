"""fork_client.py FOLDER -m MODULE [ARGUMENTS]: see forking.py. It imports little, to start fast."""

import marshal
import os
import signal
import socket
import sys
from contextlib import suppress


def main(folder, _option, module, *arguments):
    server = socket.socket(socket.AF_UNIX)
    server.connect(f"{folder}/{module}")
    # The fork is killed when the end of this pipe that stays here is closed.
    lifeline, _kept_open = os.pipe()
    socket.send_fds(server, [b"."], [0, 1, 2, lifeline])
    server.sendall(marshal.dumps((module, arguments, dict(os.environ), os.getcwd())))  # noqa: PTH109
    server.shutdown(socket.SHUT_WR)

    answers = server.makefile()
    pid = int(answers.readline())

    def pass_on(number, _frame):
        with suppress(ProcessLookupError):
            os.kill(pid, number)

    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, pass_on)
    if (status := int(answers.readline())) < 0:
        # The fork was killed, or crashed.
        signal.raise_signal(signal.SIGKILL)
    os._exit(status)


if __name__ == "__main__":
    main(*sys.argv[1:])
