"""Real processes for the tests: `riskweb serve`, Redis and a database of its own for each."""

import atexit
import os
import re
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
import uuid
from contextlib import ExitStack, closing, contextmanager
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

import psycopg2
import pytest

from tests.support import forking
from tests.support.scratch import made_once

RISKWEB = [forking.python(), "-m", "riskweb"]
"""The command, as a fork that starts quickly."""
UNFORKED_RISKWEB = [sys.executable, "-m", "riskweb"]
TOKEN = ["token", "gis", "--organisation", "Office", "--role", "engineer"]
POSTGRESQL = os.environ.get("RISKWEB_TEST_DATABASE_URL")


def skip_for_lack_of(what):
    """CI provides everything, so a skip there would be a check that cannot fail."""
    if os.environ.get("RISKWEB_TEST_REQUIRE_ALL"):
        pytest.fail(f"This machine lacks {what}.")
    pytest.skip(f"needs {what}")


def wait_for(condition, seconds=120):
    """Asking ever more seldom leaves the cores to the work that is waited for."""
    deadline, pause = time.monotonic() + seconds, 0.03
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(pause := min(1.3 * pause, 0.5))
    return outcome


class Process:
    has_own_session = True
    """Linux shares the cores out by session first, so other tests cannot starve a worker."""

    def __init__(self, command, log, env=None, **options):
        self.log = log
        options = {"env": env, "cwd": log.parent, "stdin": subprocess.DEVNULL} | options
        options |= {"start_new_session": True} if self.has_own_session else {"process_group": 0}
        self.is_fork = forking.is_forking(command)
        with log.open("wb") as output:
            if self.is_fork:
                forking.hold(output)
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
        if self.is_fork:
            forking.wait_until_let_go(self.log)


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
        address = server.wait_for_output(r"(http://127\.0\.0\.1:\d+)/sign-in/\S+/", seconds)
        server.link, server.url = address[0], address[1]
        return server

    def serve_on_a_small_disk(self, megabytes):
        """On SQLite, with the token of an engineer in `token`. Only the server sees the disk."""
        self.env["DATABASE_URL"], data = "", Path(self.env["RISKWEB_DATA"])
        token = self.run(*TOKEN)
        large = data.rename(self.folder / "data before")
        copy = ["sh", "-c", 'cp -a "$0"/. "$RISKWEB_DATA" && exec "$@"', large]
        command = (*on_a_small_disk(data, megabytes), *copy, *UNFORKED_RISKWEB, "serve")
        server = self.serve(command=command)
        server.token = token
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


def _migrate(folder, database_url=""):
    with ExitStack() as stack:
        Installation(folder, stack, database_url).run("migrate")


def migrated_sqlite():
    """The path of an SQLite database with all tables and no rows, to be copied."""

    def fill(folder):
        _migrate(folder)
        # Closing it moves the write-ahead log into the one file.
        with closing(sqlite3.connect(folder / "data/riskweb.sqlite3")) as database:
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")

    return made_once("sqlite", fill) / "data/riskweb.sqlite3"


@cache
def _migrated_postgresql():
    """The name of a database with all tables and no rows, to be used as a template."""
    stack = ExitStack()
    atexit.register(stack.close)
    url = stack.enter_context(_new_postgresql("template1"))
    _migrate(Path(stack.enter_context(tempfile.TemporaryDirectory())), url)
    return url.rpartition("/")[2].partition("?")[0]


@contextmanager
def _new_postgresql(template):
    name = f"riskweb_test_{uuid.uuid4().hex}"
    with closing(psycopg2.connect(POSTGRESQL)) as admin:
        admin.autocommit = True
        admin.cursor().execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        try:
            yield urlsplit(POSTGRESQL)._replace(path=f"/{name}").geturl()
        finally:
            admin.cursor().execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def fresh_installation(folder, *, migrated=False):
    """An installation of its own. If `migrated`, it starts from a copy of a migrated database."""
    with ExitStack() as stack:
        url = ""
        if POSTGRESQL:
            template = _migrated_postgresql() if migrated else "template1"
            url = stack.enter_context(_new_postgresql(template))
        elif migrated:
            (folder / "data").mkdir(mode=0o700)
            shutil.copy(migrated_sqlite(), folder / "data")
        yield Installation(folder, stack, url)


@pytest.fixture
def installation(tmp_path):
    """With all tables and no rows, which spares each test the migrations."""
    with fresh_installation(tmp_path, migrated=True) as made:
        yield made


@pytest.fixture
def bare_installation(tmp_path):
    """As before the very first start: no data folder and no tables."""
    with fresh_installation(tmp_path) as made:
        yield made
