"""Settings of the whole test run."""

import gc
import os

from _pytest import runner
from hypothesis import HealthCheck, Phase, settings

from tests.support import forking, scratch
from tests.support.frames import reserve_stack

settings.register_profile(
    "quick",
    max_examples=int(os.environ.get("RISKWEB_TEST_EXAMPLES", "60")),
    derandomize=True,
    deadline=None,
    database=None,
    # Shrinking a whole project through the pages takes many minutes.
    phases=[Phase.explicit, Phase.generate],
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("quick")

# The collector would walk the many objects of a long session again and again.
gc.set_threshold(50_000, 20, 20)

reserve_stack(runner.pytest_runtest_protocol)
reserve_stack(runner.collect_one_node)

if scratch.IS_FIRST_PROCESS:
    forking.start_servers(scratch.FOLDER)
forking.use_for_helper_processes(forking.python())

pytest_plugins = ["tests.support.servers"]


# Long files start early and short ones fill the end, so that parallel workers finish together.
_FOLDERS_IN_ORDER = ["deployment", "processes", "releases", "browser", "reports", "web"]


def pytest_collection_modifyitems(items):
    def rank(item):
        ranks = (n for n, name in enumerate(_FOLDERS_IN_ORDER) if f"tests/{name}/" in item.nodeid)
        return next(ranks, len(_FOLDERS_IN_ORDER)), item.path

    items.sort(key=rank)


def pytest_report_header():
    on_server = os.environ.get("RISKWEB_TEST_DATABASE_URL")
    return f"database: {'PostgreSQL' if on_server else 'SQLite'}"
