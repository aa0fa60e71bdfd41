"""How workers claim, share and recover runs.

The `Run` table is the queue; a Celery message only wakes a worker (`dispatch`). The worker claims
the run whose turn it is (`scheduling`) and becomes its *owner*, under a *lease* that is valid for
as long as the run's `attempt` stays the same (`lease`). Only the owner stores the result. A worker
that finds nothing queued joins a large run as a *helper* and computes parts of it (`parallel`).
Between two parts, a worker is *preempted* if other runs wait or it is shutting down: a helper
leaves, and an owner *requeues* the run, whose finished parts are kept. Each worker and each owner
writes a *heartbeat* (`heartbeat`, `lease`). When one stops, any worker requeues the run, which
fails at its third such loss. `riskweb.runs.tasks.execute` is the entry point, and `embedded` runs
all this inside `riskweb serve`.
"""
