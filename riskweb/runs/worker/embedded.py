"""A Celery worker in a thread of the web server, for a computer with no broker."""

import os
import threading
import time

from celery.worker import state as celery_state

from riskweb.celery import app
from riskweb.runs.worker.heartbeat import WorkerHeartbeat
from riskweb.runs.worker.lease import exiting

# Two, so that an import need not wait for a long Monte Carlo run.
_WORKERS = 2
_SHUTDOWN_SECONDS = 2


def start_worker() -> None:
    """Start the heartbeat and the worker threads, which die with the process.

    After a crash, the next start requeues their runs with `dispatch.recover_lost_runs`.
    """
    WorkerHeartbeat(_WORKERS, lambda: [os.getpid()]).start()
    for number in range(_WORKERS):
        worker = app.WorkController(
            hostname=f"embedded{number}@localhost",
            pool_cls="solo",
            without_heartbeat=True,
            without_mingle=True,
            without_gossip=True,
        )
        threading.Thread(target=worker.start, name=f"celery-worker-{number}", daemon=True).start()


def stop_worker() -> None:
    """Stop the workers, and requeue their runs for the next start without counting a loss."""
    exiting.set()
    deadline = time.monotonic() + _SHUTDOWN_SECONDS
    while celery_state.active_requests and time.monotonic() < deadline:
        time.sleep(0.02)
    if WorkerHeartbeat.current:
        WorkerHeartbeat.current.stop()
