"""The forked command behaves as a process of its own would, which other tests rely on."""

import socket
import subprocess
from urllib.parse import urlsplit

import pytest

from tests.support.cases import CHARDONNE
from tests.support.servers import RISKWEB, UNFORKED_RISKWEB


@pytest.mark.parametrize("arguments", [["assess", CHARDONNE], ["assess", "missing.json"]])
def test_output_and_status_are_those_of_a_new_interpreter(arguments, tmp_path):
    forked, new = (
        subprocess.run([*command, *arguments], cwd=tmp_path, capture_output=True)
        for command in (RISKWEB, UNFORKED_RISKWEB)
    )
    assert forked.returncode == new.returncode
    assert forked.stdout == new.stdout
    assert forked.stderr == new.stderr


def test_a_killed_server_is_gone_at_once(installation):
    server = installation.serve()
    server.kill()
    with pytest.raises(ConnectionError):
        socket.create_connection(("127.0.0.1", urlsplit(server.url).port)).recv(1)
