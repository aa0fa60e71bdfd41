"""`riskweb health`: for a container's health check. The exit status is the answer."""

import socket
import sys
from argparse import Namespace
from http.client import HTTPConnection, HTTPException

_TIMEOUT_SECONDS = 10


def run(arguments: Namespace) -> None:
    print(_check_worker() if arguments.of == "worker" else _check_web(arguments.port))


def _check_web(port: int) -> str:
    server = HTTPConnection("127.0.0.1", port, timeout=_TIMEOUT_SECONDS)
    try:
        server.request("GET", "/ready/")
        response = server.getresponse()
        answer = response.read().decode(errors="replace")
    except (OSError, HTTPException) as error:
        sys.exit(f"error: Nothing answers on port {port}. {error}")
    if response.status != 200:
        sys.exit(f"error: The server is not ready. {answer[:200]}")
    return answer


def _check_worker() -> str:
    from riskweb.cli.startup import require_migrated, start_django

    start_django()
    require_migrated()
    from riskweb.runs.models import Worker

    if not Worker.objects.ready().filter(host=socket.gethostname()).exists():
        sys.exit("error: No worker on this host is ready.")
    return "A worker on this host is ready."
