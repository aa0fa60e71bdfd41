"""`riskweb worker`: a Celery worker in a process of its own."""

import os
import sys
from argparse import Namespace
from contextlib import suppress
from typing import Any

from celery import signals

from riskweb.celery import app
from riskweb.cli.startup import require_redis, start_django
from riskweb.config import environment


@signals.worker_process_init.connect
def _lower_priority(**_details: Any) -> None:
    """Run the pool's processes at idle priority, so that pages stay quick on a shared host.

    The main process keeps its priority, so that its heartbeat goes on.
    """
    if sys.platform == "linux":
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))


def run(arguments: Namespace) -> None:
    if not environment.public_hosts():
        os.environ["RISKWEB_LOG"] = environment.text("RISKWEB_LOG") or "plain"
    start_django()
    require_redis("A separate worker")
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
