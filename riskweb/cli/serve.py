"""`riskweb serve`: the web server and a worker in one process, for this computer alone."""

import socket
import sys
from argparse import Namespace

from django.conf import settings
from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from django.db import connection, transaction
from django.urls import reverse
from waitress.server import create_server

from riskweb.cli.startup import require_redis, start_django
from riskweb.exchange.files import MAX_FILE_BYTES

HOST = "127.0.0.1"


def run(arguments: Namespace) -> None:
    start_django()
    # Models can be imported only once Django has started.
    from riskweb.reviews import mail
    from riskweb.runs import dispatch, embedded

    if arguments.no_worker:
        require_redis("--no-worker")
    listener = _listen(arguments.port)
    address = f"http://{HOST}:{listener.getsockname()[1]}"
    settings.SITE_URL = settings.SITE_URL or address
    call_command("migrate", verbosity=0, interactive=False)
    link = _sign_in_path()
    server = create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=8,
        max_request_body_size=2 * MAX_FILE_BYTES,
    )
    if not arguments.no_worker:
        embedded.start_worker()
    dispatch.recover(all_workers_lost=not settings.REDIS_URL)
    mail.wake()
    connection.close()

    print(
        f"Riskweb is running, with its data in {settings.DATA_FOLDER}\n"
        "Open this link to sign in. It works once; Ctrl+C stops the server.\n\n"
        f"  {address}{link}\n",
        flush=True,
    )
    server.run()


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        sys.exit(f"error: Port {port} cannot be used: choose another with --port. {error.strerror}")


@transaction.atomic
def _sign_in_path() -> str:
    from riskweb.accounts import local
    from riskweb.projects.examples import add_examples

    owner = local.owner()
    if owner is None:
        owner, organisation = local.create_owner()
        add_examples(owner, organisation)
    return reverse("sign-in-link", args=[local.issue_link(owner)])
