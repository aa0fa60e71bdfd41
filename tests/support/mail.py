"""A real SMTP server on this computer, which keeps what it is given."""

import email
import email.policy

from aiosmtpd.controller import Controller

from tests.support.servers import free_port


class Postbox:
    def __init__(self):
        self.received, port = [], free_port()
        self.url = f"smtp://127.0.0.1:{port}"
        self.server = Controller(self, "127.0.0.1", port, server_hostname="localhost")

    async def handle_RCPT(self, server, session, envelope, address, options):
        envelope.rcpt_tos.append(address)
        return "550 unknown" if address.startswith("gone") else "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.received.append(
            email.message_from_bytes(envelope.content, policy=email.policy.default)
        )
        return "250 OK"
