import gc
import os

from hypothesis import HealthCheck, Phase, settings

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

pytest_plugins = ["tests.support.servers"]


def pytest_report_header():
    on_server = os.environ.get("RISKWEB_TEST_DATABASE_URL")
    return f"database: {'PostgreSQL' if on_server else 'SQLite'}"
