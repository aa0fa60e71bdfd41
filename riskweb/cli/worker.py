"""`riskweb worker`: a Celery worker in a process of its own."""

import os
from argparse import Namespace

from riskweb import environment
from riskweb.celery import app
from riskweb.cli.startup import require_redis, start_django

_NICENESS = 10


def run(arguments: Namespace) -> None:
    if not environment.public_hosts():
        os.environ["RISKWEB_LOG"] = environment.text("RISKWEB_LOG") or "plain"
    start_django()
    require_redis("A separate worker")
    if hasattr(os, "nice"):
        # On a shared host, pages come first.
        os.nice(_NICENESS)
    # Celery's process pool needs fork, which Windows lacks.
    options = ["--pool", "threads" if os.name == "nt" else "prefork"]
    if arguments.concurrency:
        options += ["--concurrency", str(max(1, arguments.concurrency))]
    app.worker_main(
        [
            "--quiet",
            "worker",
            "--without-gossip",
            "--without-mingle",
            "--without-heartbeat",
            *options,
        ]
    )
