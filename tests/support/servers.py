"""Real processes for the tests: `riskweb serve`, Redis and a database of its own for each."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
import uuid
from contextlib import ExitStack, closing, contextmanager
from urllib.parse import urlsplit

import psycopg2
import pytest

RISKWEB = [sys.executable, "-m", "riskweb"]
POSTGRESQL = os.environ.get("RISKWEB_TEST_DATABASE_URL")


def skip_for_lack_of(what):
    """CI provides everything, so a skip there would be a check that cannot fail."""
    if os.environ.get("RISKWEB_TEST_REQUIRE_ALL"):
        pytest.fail(f"This machine lacks {what}.")
    pytest.skip(f"needs {what}")


def wait_for(condition, seconds=120):
    """Asking ever more seldom leaves the cores to the work that is waited for."""
    deadline, pause = time.monotonic() + seconds, 0.05
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(pause := min(1.3 * pause, 0.5))
    return found


class Process:
    has_own_session = True
    """Linux shares the cores out by session first, so other tests cannot starve a worker."""

    def __init__(self, command, log, env=None, **options):
        self.log = log
        options = {"env": env, "cwd": log.parent, "stdin": subprocess.DEVNULL} | options
        options |= {"start_new_session": True} if self.has_own_session else {"process_group": 0}
        with log.open("wb") as output:
            self.popen = subprocess.Popen(
                command, stdout=output, stderr=subprocess.STDOUT, **options
            )

    @property
    def output(self):
        return self.log.read_text(errors="replace")

    def wait_for_output(self, pattern, seconds=120):
        def printed():
            assert self.popen.poll() is None, self.output
            return re.search(pattern, self.output)

        return wait_for(printed, seconds)

    def stop(self):
        self.popen.terminate()
        try:
            self.popen.wait(20)
        except subprocess.TimeoutExpired:
            self.kill()

    def kill(self):
        """With all its children, as when the power fails."""
        if hasattr(os, "killpg") and self.popen.poll() is None:
            os.killpg(self.popen.pid, signal.SIGKILL)
        self.popen.kill()
        self.popen.wait()


class Installation:
    """One data folder and database, and the processes started on it."""

    def __init__(self, folder, stack, database_url=""):
        self.folder, self.stack = folder, stack
        self.env = os.environ | {"RISKWEB_DATA": str(folder / "data"), "DATABASE_URL": database_url}
        self.env.pop("DJANGO_SETTINGS_MODULE", None)

    def start(self, *command):
        process = Process(command, self.folder / f"{uuid.uuid4().hex}.log", self.env)
        self.stack.callback(process.stop)
        return process

    def serve(self, *options, command=(*RISKWEB, "serve"), seconds=120):
        server = self.start(*command, "--port", "0", *options)
        found = server.wait_for_output(r"(http://127\.0\.0\.1:\d+)/sign-in/\S+/", seconds)
        server.link, server.url = found[0], found[1]
        return server

    def run(self, *arguments, status=0):
        """What a `riskweb` command prints."""
        process = self.start(*RISKWEB, *map(str, arguments))
        assert process.popen.wait(120) == status, process.output
        assert "Traceback" not in process.output
        return process.output.strip()

    def start_redis(self):
        if not shutil.which("redis-server"):
            skip_for_lack_of("redis-server on the PATH")
        port = free_port()
        redis = self.start("redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", "")
        redis.wait_for_output("Ready to accept connections")
        self.env["REDIS_URL"] = f"redis://127.0.0.1:{port}/0"
        return redis


def on_a_small_disk(folder, megabytes):
    """To put before a command, which alone then finds that disk at the folder."""
    unshare = ["unshare", "--map-root-user", "--mount"]
    if not shutil.which("unshare") or subprocess.run([*unshare, "true"]).returncode:
        pytest.skip("needs Linux with user namespaces")
    mount = f'mkdir -p "$0" && mount -t tmpfs -o size={megabytes}m none "$0" && exec "$@"'
    return [*unshare, "sh", "-c", mount, str(folder)]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def _fresh_database():
    if not POSTGRESQL:
        yield ""
        return
    name = f"riskweb_test_{uuid.uuid4().hex}"
    with closing(psycopg2.connect(POSTGRESQL)) as admin:
        admin.autocommit = True
        admin.cursor().execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(POSTGRESQL)._replace(path=f"/{name}").geturl()
        finally:
            admin.cursor().execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def fresh_installation(folder):
    with ExitStack() as stack:
        yield Installation(folder, stack, stack.enter_context(_fresh_database()))


@pytest.fixture
def installation(tmp_path):
    with fresh_installation(tmp_path) as made:
        yield made
