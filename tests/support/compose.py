"""docker-compose.yml, with each container as a plain process on this computer.

A service gets the file's command and variables, and of the host's only those that choose the
matrix library's kernels. Only addresses and folders change.
"""

import json
import os
import re
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
import urllib.request
import uuid
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from http.client import HTTPConnection
from pathlib import Path

import psycopg2
import yaml

from tests.support import forking
from tests.support.api import Api
from tests.support.cases import ROOT
from tests.support.pages import HttpVisitor
from tests.support.scratch import made_once
from tests.support.servers import Process, free_port, skip_for_lack_of, wait_for

COMPOSE_FILE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE_FILE.read_text(encoding="utf-8"))["services"]
HOST = "riskweb.example.invalid"
URL = f"https://{HOST}"


class Proxy(urllib.request.HTTPSHandler):
    """Passes a browser's request on as a TLS proxy would, to this computer and nowhere else."""

    def __init__(self, port):
        super().__init__()
        self.port = port

    def https_open(self, request):
        request.add_unredirected_header("X-Forwarded-Proto", "https")
        request.add_unredirected_header("Origin", URL)
        return self.do_open(
            lambda _host, timeout: HTTPConnection("127.0.0.1", self.port, timeout), request
        )


class Deployment:
    def __init__(self, folder, stack, variables, forks):
        self.forks = forks
        self.folder, self.stack, self.started = folder, stack, []
        self.ports = {inside: free_port() for inside in ("8000", "5432", "6379")}
        self.variables = {
            "RISKWEB_SECRET_KEY": secrets.token_hex(32),
            "RISKWEB_ALLOWED_HOSTS": HOST,
            "POSTGRES_PASSWORD": "synthetic @/:%#? password",
        } | variables
        versions = sorted(Path("/usr/lib/postgresql").glob("*/bin"))
        self.path = os.pathsep.join(
            map(str, [Path(sys.executable).parent, *versions[-1:], os.environ["PATH"]])
        )
        programs = (shutil.which(name, path=self.path) for name in ("initdb", "redis-server"))
        if sys.platform != "linux" or not all(programs):
            skip_for_lack_of("Linux, with PostgreSQL's initdb and redis-server")

    def _local(self, text, variables):
        def filled(found):
            name, mark, otherwise = found.groups()
            assert name in variables or mark == "-", otherwise
            return variables.get(name, otherwise)

        text = re.sub(r"\b(8000|5432|6379)\b", lambda port: str(self.ports[port[0]]), text)
        text = re.sub(r"\b(postgres|redis|0\.0\.0\.0):(?=\d)", "127.0.0.1:", text)
        return re.sub(r"\$\{(\w+):([-?])([^}]*)\}", filled, text)

    def environment(self, service, **variables):
        """Each call gives a home and a data folder of their own, so no disk is shared."""
        named = SERVICES[service].get("environment", {})
        env = {key: self._local(text, self.variables | variables) for key, text in named.items()}
        home = tempfile.mkdtemp(prefix=service, dir=self.folder)
        if "RISKWEB_DATA" in env:
            env["RISKWEB_DATA"] = home + env["RISKWEB_DATA"]
        # A worker's figures equal the test's own to the last bit only with the same kernels.
        kernels = {key: text for key, text in os.environ.items() if key.startswith("OPENBLAS_")}
        return env | kernels | {"PATH": self.path, "HOME": home, "LANG": "C.UTF-8"}

    def command(self, service, **variables):
        return [self._local(w, self.variables | variables) for w in SERVICES[service]["command"]]

    def _forked(self, command):
        is_python = self.forks and command[0] in ("riskweb", "gunicorn")
        return [forking.python(), "-m", *command] if is_python else command

    def _start(self, command, env, **options):
        command = self._forked(command)
        process = Process(command, self.folder / f"{uuid.uuid4().hex}.log", env, **options)
        self.stack.callback(process.kill)
        return process

    def start(self, service, before=(), env=None, **variables):
        """`before` is a command that wraps the service's, such as taskset."""
        env = env or self.environment(service, **variables)
        process = self._start([*before, *self.command(service, **variables)], env)
        self.started.append(process)
        return process

    def run(self, *command, service="web", **options):
        """As `docker compose exec` would."""
        command, env = self._forked(command), self.environment(service) | options.pop("env", {})
        return subprocess.run(command, env=env, cwd=self.folder, capture_output=True, **options)

    def riskweb(self, *arguments, **options):
        done = self.run("riskweb", *map(str, arguments), **options)
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout.decode().strip()

    def is_healthy(self, service):
        _kind, *check = SERVICES[service]["healthcheck"]["test"]
        command = (self._local(word, self.variables) for word in check)
        return self.run(*command, service=service).returncode == 0

    def start_postgres(self):
        """What the official image does with its variables."""
        env, home = self.environment("postgres"), self.folder / "postgres"
        user = "postgres" if os.geteuid() == 0 else None
        if is_new := not home.exists():
            home.mkdir()
            shutil.chown(home, user or os.geteuid())
            (home / "password").write_text(env["POSTGRES_PASSWORD"])
            setup = ["initdb", "-D", "data", "-U", env["POSTGRES_USER"], "--pwfile", "password"]
            setup += ["-A", "scram-sha-256", "-E", "UTF8", "--no-sync"]
            subprocess.run(setup, env=env, cwd=home, user=user, check=True, capture_output=True)
        command = [
            "postgres",
            "-D",
            "data",
            "-p",
            str(self.ports["5432"]),
            "-h",
            "127.0.0.1",
            "-k",
            "",
        ]
        self.postgres = self._start(command, env, cwd=home, user=user)
        self.stack.callback(self.stop_postgres)
        wait_for(lambda: self.is_healthy("postgres"))
        if is_new:
            self.sql(f"CREATE DATABASE {env['POSTGRES_DB']}", database="postgres")

    def migrate(self):
        migration = self.start("migrate")
        assert migration.popen.wait(120) == 0, migration.output

    def copy_tables(self):
        """From a dump of the first deployment that was migrated in this test run."""
        password = {"PGPASSWORD": self.variables["POSTGRES_PASSWORD"]}
        run = partial(self.run, env=password, check=True)

        def dump(folder):
            self.migrate()
            run("pg_dump", "--format=custom", "--file", folder / "dump", self.database_url())

        tables = made_once("deployment", dump) / "dump"
        if not self.sql("SELECT 1 FROM pg_tables WHERE schemaname = 'public'"):
            run("pg_restore", "--single-transaction", "--dbname", self.database_url(), tables)

    def stop_postgres(self):
        """Without saving, so that it must recover as after a crash."""
        self.postgres.popen.send_signal(signal.SIGQUIT)
        self.postgres.popen.wait()

    def start_redis(self):
        command = [*self.command("redis"), "--bind", "127.0.0.1"]
        self.redis = self._start(command, self.environment("redis"))
        wait_for(lambda: self.is_healthy("redis"))

    def start_web(self, *before, env=None):
        self.web = self.start("web", before, env)
        self.web.wait_for_output("Booting worker")

    def start_worker(self, *before, slots=1):
        worker = self.start("worker", before, RISKWEB_RUNS_AT_ONCE=str(slots))
        worker.wait_for_output("The worker is ready")
        return worker

    def database_url(self, name="riskweb"):
        return f"postgresql://riskweb@127.0.0.1:{self.ports['5432']}/{name}"

    def connect(self, database="riskweb"):
        password = self.variables["POSTGRES_PASSWORD"]
        return closing(psycopg2.connect(self.database_url(database), password=password))

    def sql(self, query, *values, database="riskweb"):
        with self.connect(database) as connection, connection.cursor() as cursor:
            connection.autocommit = True
            cursor.execute(query, values or None)
            return cursor.fetchall() if cursor.description else None

    def api(self, user, role="engineer"):
        token = self.riskweb("token", user, "--organisation", "Office", "--role", role)
        return self.api_with(token)

    def api_with(self, token):
        return Api(URL, token, Proxy(self.ports["8000"]))

    def visitor(self):
        return HttpVisitor(Proxy(self.ports["8000"]))

    def probe(self, name):
        """By address and plain HTTP, as a load balancer asks."""
        return HttpVisitor().get(f"http://127.0.0.1:{self.ports['8000']}/{name}/")

    def log(self, process=None, **wanted):
        """The lines with these fields."""
        found = []
        for text in (p.output for p in ([process] if process else self.started)):
            for line in text.splitlines():
                with suppress(ValueError):
                    found.append(json.loads(line))
        return [line for line in found if wanted.items() <= line.items()]


@contextmanager
def deployment(*, quick=False, **variables):
    """A deployment with all services running but the worker.

    If `quick`, its tables are copied and its processes are forks (see forking.py).
    """
    # Not pytest's folder, which PostgreSQL's user could not enter.
    with tempfile.TemporaryDirectory(prefix="riskweb-") as name, ExitStack() as stack:
        Path(name).chmod(0o755)
        made = Deployment(Path(name), stack, variables, forks=quick)
        made.start_postgres()
        made.start_redis()
        if quick:
            made.copy_tables()
        else:
            made.migrate()
        made.start_web()
        yield made
