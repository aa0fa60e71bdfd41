"""A Celery worker in a thread of the web server, for a computer with no broker."""

import os
import threading

from riskweb.celery import app
from riskweb.runs.patrol import Patrol

# Two, so that an import need not wait for a long Monte Carlo run.
_WORKERS = 2


def start_worker() -> None:
    """They die with the process; `recover` picks their runs up again."""
    Patrol(_WORKERS, lambda: [os.getpid()]).start()
    for number in range(_WORKERS):
        worker = app.WorkController(
            hostname=f"embedded{number}@localhost",
            pool_cls="solo",
            without_heartbeat=True,
            without_mingle=True,
            without_gossip=True,
        )
        threading.Thread(target=worker.start, name=f"celery-worker-{number}", daemon=True).start()
