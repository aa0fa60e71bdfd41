"""Imports what a program needs, once, and forks for each client. See forking.py."""

import atexit
import fcntl
import gc
import marshal
import os
import pkgutil
import runpy
import select
import signal
import socket
import sys
import threading
import traceback
from contextlib import suppress
from importlib import import_module

from tests.support import forking
from tests.support.frames import reserve_stack

# Nothing here may read Django's settings. A name that ends in ".*" is a package with all in it.
_PRELOADED = {
    "riskweb": """
        simulations.* riskweb.exchange.* riskweb.cli scipy.optimize scipy.special scipy.stats
        django.contrib.auth.hashers django.contrib.messages django.contrib.staticfiles.finders
        django.core.mail django.core.management.commands.migrate django.core.wsgi django.forms
        django.db.backends.postgresql.base django.db.backends.sqlite3.base django.shortcuts
        django.template.defaulttags django.test django.views.generic django_stubs_ext
        celery.app.amqp celery.apps.worker celery.bin.celery celery.concurrency.prefork
        celery.worker.consumer kombu.transport.redis redis gunicorn.app.wsgiapp waitress
        jsonschema requests yaml xlsxwriter PIL.Image plotly.graph_objects
    """,
    forking.READER: f"{forking.READER}.*",
    forking.TYPESETTER: f"{forking.TYPESETTER}.* matplotlib.backends.backend_svg",
}
_clients = {}
"""The socket of each running fork's client, by the fork's process id."""


def preload(program):
    if program == forking.READER:
        # GDAL reads its environment as it is imported, and warns of each driver that it lacks.
        os.environ["CPL_LOG"] = os.devnull
        os.environ.update(import_module(f"{program}.__main__").GDAL_ENVIRONMENT)
        del sys.modules[f"{program}.__main__"]
    gc.disable()
    for name in _PRELOADED[program].split():
        package = import_module(name.removesuffix(".*"))
        if name.endswith(".*"):
            for module in pkgutil.walk_packages(package.__path__, name.removesuffix("*")):
                is_for_another = program != forking.READER and forking.READER in module.name
                if not (is_for_another or module.name.endswith("__main__")):
                    import_module(module.name)
    gc.freeze()
    gc.enable()


def take_the_place_of(client):
    """Returns the module that the client wants to run."""
    *streams, lifeline = socket.recv_fds(client, 1, 4)[1]
    module, arguments, environment, folder = marshal.loads(client.makefile("rb").read())
    os.setsid()
    # The kernel kills this process and its children when the client is gone.
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for number in (signal.SIGHUP, signal.SIGCHLD):
        signal.signal(number, signal.SIG_DFL)
    client.sendall(b"%d\n" % os.getpid())
    client.close()

    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)
    sys.stdin = sys.__stdin__ = os.fdopen(0, closefd=False)
    sys.stdout = sys.__stdout__ = os.fdopen(1, "w", closefd=False)
    sys.stderr = sys.__stderr__ = os.fdopen(2, "w", 1, errors="backslashreplace", closefd=False)
    os.environ.clear()
    os.environ.update(environment)
    os.chdir(folder)
    sys.argv[1:] = arguments
    return module


def run(module):
    """Returns the exit status that the interpreter would give."""
    try:
        runpy.run_module(module, run_name="__main__", alter_sys=True)
    except SystemExit as stop:
        if isinstance(stop.code, int | None):
            return stop.code or 0
        print(stop.code, file=sys.stderr)
        return 1
    except BaseException:
        traceback.print_exc()
        return 1
    return 0


def serve_in_fork(client):
    status = 1
    try:
        status = run(take_the_place_of(client))
        atexit._run_exitfuncs()
        sys.stdout.flush()
        sys.stderr.flush()
    finally:
        # Tearing down all the modules would take as long as the command.
        os._exit(status)


def report_ended_forks():
    for pid in list(_clients):
        is_over, status = os.waitpid(pid, os.WNOHANG)
        if is_over:
            with _clients.pop(pid) as client, suppress(OSError):
                client.sendall(b"%d\n" % os.waitstatus_to_exitcode(status))


def main(program, listener_number, python):
    listener, is_loaded = socket.socket(fileno=int(listener_number)), False
    for function in (preload, run, threading.Thread._bootstrap):
        reserve_stack(function)
    forking.use_for_helper_processes(python)
    # An ending fork makes `ended` readable.
    ended, waker = socket.socketpair()
    waker.setblocking(False)
    signal.set_wakeup_fd(waker.fileno())
    signal.signal(signal.SIGCHLD, lambda *_: None)
    while sys.stdin not in (ready := select.select([listener, ended, sys.stdin], [], [])[0]):
        if ended in ready:
            ended.recv(1000)
            report_ended_forks()
            continue
        if not is_loaded:
            preload(program)
            is_loaded = True
        client = listener.accept()[0]
        if not (pid := os.fork()):
            signal.set_wakeup_fd(-1)
            for inherited in (listener, ended, waker, *_clients.values()):
                inherited.close()
            serve_in_fork(client)
        _clients[pid] = client


if __name__ == "__main__":
    main(*sys.argv[1:])
