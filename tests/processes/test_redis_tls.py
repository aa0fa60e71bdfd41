"""`rediss://`, against a Redis of the test's own with a certificate that nobody has signed."""

import json
import shutil
import subprocess
import sys

import pytest

from tests.support.servers import free_port, fresh_installation, skip_for_lack_of

CONNECT = """
import django, json
from riskweb import celery
django.setup()
from django.core.cache import cache
from redis import RedisError
from riskweb.runs.worker import broker
try:
    has_cache = cache.get("unset") is None
except RedisError:
    has_cache = False
print(json.dumps([celery.notify_worker("riskweb.run"), broker.is_reachable(), has_cache]))
"""


@pytest.fixture(scope="module")
def place(tmp_path_factory):
    if not (shutil.which("redis-server") and shutil.which("openssl")):
        skip_for_lack_of("redis-server and openssl on the PATH")
    with fresh_installation(tmp_path_factory.mktemp("tls")) as made:
        certify = "openssl req -x509 -newkey rsa:2048 -nodes -keyout redis.key -out redis.pem"
        certify += " -subj /CN=synthetic -addext subjectAltName=IP:127.0.0.1"
        subprocess.run(certify.split(), cwd=made.folder, check=True, capture_output=True)
        made.port = free_port()
        serve = f"redis-server --bind 127.0.0.1 --port 0 --tls-port {made.port}"
        serve += " --tls-cert-file redis.pem --tls-key-file redis.key --tls-auth-clients no"
        made.start(*serve.split(), "--save", "").wait_for_output("Ready to accept connections")
        yield made


@pytest.mark.parametrize(
    ("host", "query", "connects"),
    [
        ("127.0.0.1", "", False),
        ("127.0.0.1", "?ssl_ca_certs=redis.pem", True),
        ("127.0.0.1", "?ssl_ca_certs=redis.pem&ssl_cert_reqs=CERT_REQUIRED", True),
        ("localhost", "?ssl_ca_certs=redis.pem", False),
        ("localhost", "?ssl_cert_reqs=none", True),
    ],
)
def test_queue_probe_and_cache_verify_unless_the_url_says_otherwise(place, host, query, connects):
    place.env["REDIS_URL"] = f"rediss://{host}:{place.port}/0{query}"
    client = place.start(sys.executable, "-c", CONNECT)
    assert client.popen.wait(60) == 0, client.output
    assert json.loads(client.output.splitlines()[-1]) == [connects] * 3
    assert ("certificate verify failed" in client.output) is not connects


def test_a_misspelt_wish_is_refused(place):
    place.env["REDIS_URL"] = f"rediss://127.0.0.1:{place.port}/0?ssl_cert_reqs=yes"
    assert "ssl_cert_reqs must be required or none" in place.run("worker", status=1)
