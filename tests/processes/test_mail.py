"""Mail from a running `riskweb serve`, to servers on this computer."""

import shutil
import socket
import ssl
import subprocess

import pytest
from aiosmtpd.smtp import AuthResult

from tests.support.api import Api
from tests.support.cases import CHARDONNE, read
from tests.support.mail import Postbox
from tests.support.pages import HttpVisitor
from tests.support.servers import skip_for_lack_of, wait_for

ADDRESS = "engineer@example.invalid"


def certified(folder, name):
    """A server's TLS context, with a certificate for that name in `folder / "mail.pem"`."""
    if not shutil.which("openssl"):
        skip_for_lack_of("openssl on the PATH")
    command = "openssl req -x509 -newkey rsa:2048 -nodes -keyout mail.key -out mail.pem"
    command += f" -subj /CN=synthetic -addext subjectAltName={name}"
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(folder / "mail.pem", folder / "mail.key")
    return context


def serve(installation, mail_url):
    installation.env |= {"EMAIL_URL": mail_url, "RISKWEB_MAIL_FROM": "riskweb@example.invalid"}
    installation.run("user", "engineer", "--owner", "--email", ADDRESS)
    return installation.serve()


def ask_for_link(server):
    HttpVisitor().get(f"{server.url}/password/").submit(email=ADDRESS)


@pytest.mark.parametrize("scheme", ["smtp+tls", pytest.param("smtps", marks=pytest.mark.thorough)])
def test_over_tls_the_password_goes_only_to_the_certified_server(installation, scheme):
    folder, logins = installation.folder, []
    right = folder / "right"
    right.mkdir()
    certified(right, "IP:127.0.0.1")
    context = certified(folder, "DNS:other.invalid")
    trusted = folder / "trusted.pem"
    trusted.write_text((right / "mail.pem").read_text() + (folder / "mail.pem").read_text())

    def authenticator(_server, _session, _envelope, _mechanism, given):
        logins.append(tuple(given))
        return AuthResult(success=True)

    secured = {"tls_context": context, "require_starttls": True}
    if scheme == "smtps":
        secured = {"ssl_context": context, "auth_require_tls": False}
    postbox = Postbox(authenticator=authenticator, **secured)
    postbox.server.start()
    installation.stack.callback(postbox.server.stop)
    installation.env |= {"SSL_CERT_FILE": str(trusted), "RISKWEB_WORKER_SILENCE": "2"}
    server = serve(installation, f"{scheme}://a%40b:p%3Aw@127.0.0.1:{postbox.port}")

    ask_for_link(server)
    server.wait_for_output("will be tried again.*CERTIFICATE_VERIFY_FAILED")
    assert (logins, postbox.received) == ([], [])

    context.load_cert_chain(right / "mail.pem", right / "mail.key")
    (message,) = wait_for(lambda: postbox.received)
    assert (message["To"], logins) == (ADDRESS, [(b"a@b", b"p:w")])
    link = next(word for word in message.get_content().split() if word.startswith(server.url))
    assert HttpVisitor().get(link).has("[name=new_password1]")


def test_a_silent_server_takes_no_workers_place(installation):
    """It accepts connections and never greets. There are two workers, and two mails."""
    with socket.create_server(("127.0.0.1", 0)) as silent:
        token = installation.run("token", "engineer", "--organisation", "O", "--role", "engineer")
        installation.run("user", "second", "--owner", "--email", ADDRESS)
        server = serve(installation, f"smtp://127.0.0.1:{silent.getsockname()[1]}")
        api = Api(server.url, token)
        project = api.add_project(read(CHARDONNE))
        for _ in range(2):
            ask_for_link(server)
        silent.settimeout(60)
        with silent.accept()[0]:
            assert api.ended(api.start(project, draws=100))["status"] == "done"
            assert "was not sent" not in server.output
