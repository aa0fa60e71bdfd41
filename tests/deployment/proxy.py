"""The nginx block of the docs, with only its addresses and files changed."""

import re
import ssl
import subprocess

from tests.support.cases import ROOT
from tests.support.servers import Process

_FOLDERS = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


def start_nginx(agency, folder, port):
    """Gives the TLS context that trusts it."""
    page = (ROOT / "docs/deployment.md").read_text(encoding="utf-8")
    block = re.search(r"```nginx\n(.*?)```", page, re.DOTALL)[1]
    block = block.replace("listen 443", f"listen 127.0.0.1:{port}")
    block = block.replace(":8000", f":{agency.ports['8000']}").replace("/etc/ssl", str(folder))
    folders = "".join(f"{name}_temp_path {name};" for name in _FOLDERS)
    (folder / "nginx.conf").write_text(
        "daemon off; pid nginx.pid; error_log stderr notice; events {}"
        f"http {{ access_log off; {folders} {block} }}"
    )
    certify = "openssl req -x509 -newkey rsa:2048 -nodes -keyout riskweb.key -out riskweb.pem"
    certify += " -subj /CN=synthetic -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(certify.split(), cwd=folder, check=True, capture_output=True)
    nginx = Process(["nginx", "-e", "stderr", "-p", folder, "-c", "nginx.conf"], folder / "log")
    agency.stack.callback(nginx.kill)
    nginx.wait_for_output("start worker process")
    return ssl.create_default_context(cafile=folder / "riskweb.pem")
