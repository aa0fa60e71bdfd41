"""`riskweb serve`: the web server and a worker in one process, for this computer alone."""

import signal
import socket
import sys
from argparse import Namespace
from contextlib import nullcontext
from typing import NoReturn

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connection, transaction
from django.urls import reverse
from waitress.server import create_server

from riskweb.cli.startup import migrate, require_redis, start_django

HOST = "127.0.0.1"


def run(arguments: Namespace) -> None:
    start_django()
    # Models can be imported only once Django has started.
    from riskweb.operations.server_lock import server_lock

    if settings.IS_PUBLIC:
        sys.exit(
            "error: `riskweb serve` is for this computer alone, but RISKWEB_ALLOWED_HOSTS is set. "
            "A public server runs `gunicorn --config python:riskweb.gunicorn`."
        )
    if arguments.no_worker:
        require_redis("--no-worker")
    # With Redis, workers know of each other, and any number of servers may run.
    with nullcontext(True) if settings.REDIS_URL else server_lock() as may_serve:
        if not may_serve:
            sys.exit(
                "error: `riskweb serve` is already running on this data. Use that one, or stop it "
                "first. For separate data, set RISKWEB_DATA to another folder."
            )
        _serve(arguments)


def _serve(arguments: Namespace) -> None:
    from riskweb.operations.middleware import MAX_BODY_BYTES
    from riskweb.runs.models import Worker
    from riskweb.runs.worker import dispatch, embedded

    listener = _listen(arguments.port)
    address = f"http://{HOST}:{listener.getsockname()[1]}"
    settings.SITE_URL = settings.SITE_URL or address
    migrate()
    link = _sign_in_path()
    server = create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=8,
        max_request_body_size=MAX_BODY_BYTES,
        # In memory, since waitress would answer a full disk by hanging up.
        inbuf_overflow=MAX_BODY_BYTES,
        # The sign-in link must see these headers to tell that a request came through a proxy.
        clear_untrusted_proxy_headers=False,
    )
    if not settings.REDIS_URL:
        # Under the lock, there can be no worker but this one.
        Worker.objects.all().delete()
        dispatch.recover_lost_runs(all_workers_lost=True)
    connection.close()
    _exit_on_signals()
    try:
        if not arguments.no_worker:
            embedded.start_worker()
        print(
            f"Riskweb is running, with its data in {settings.DATA_FOLDER}\n"
            "Open this link to sign in. It works once; Ctrl+C stops the server.\n\n"
            f"  {address}{link}\n",
            flush=True,
        )
        server.run()
    finally:
        embedded.stop_worker()


def _exit_on_signals() -> None:
    """Ctrl+C, `kill` and closing the terminal all stop the server in good order."""
    from riskweb.runs.worker.lease import exiting

    def leave(*_details: object) -> NoReturn:
        exiting.set()
        sys.exit()

    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        # Each system lacks one of them, and `nohup` asks for one to be ignored.
        if (number := getattr(signal, name, None)) and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, leave)


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        sys.exit(f"error: Port {port} cannot be used: choose another with --port. {error.strerror}")


@transaction.atomic
def _sign_in_path() -> str:
    """A one-time sign-in path for the owner, who is created with examples at the first start."""
    from riskweb.accounts import local
    from riskweb.projects.services.examples import add_examples

    owner = local.owner()
    if owner is None:
        owner, organisation = local.create_owner()
        add_examples(owner, organisation)
    return reverse("sign-in-link", args=[local.issue_link(owner)])
