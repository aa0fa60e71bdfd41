"""A real SMTP server on this computer, which keeps what it is given."""

import email
import email.policy

from aiosmtpd.controller import Controller

from tests.support.servers import free_port


class Postbox:
    def __init__(self, **options):
        """The options are those of aiosmtpd's controller."""
        self.received, self.port = [], free_port()
        self.url = f"smtp://127.0.0.1:{self.port}"
        self.server = Controller(
            self, "127.0.0.1", self.port, server_hostname="localhost", **options
        )
        self.replies = {}
        """By command and the name before the @. None hangs up."""

    def _reply(self, server, command, address):
        reply = self.replies.get((command, address.partition("@")[0]), "250 OK")
        if reply is None:
            server.transport.abort()
        return reply or "421 closing"

    async def handle_MAIL(self, server, session, envelope, address, options):
        envelope.mail_from = address
        return self._reply(server, "MAIL", address)

    async def handle_RCPT(self, server, session, envelope, address, options):
        envelope.rcpt_tos.append(address)
        return "550 unknown" if address.startswith("gone") else self._reply(server, "RCPT", address)

    async def handle_DATA(self, server, session, envelope):
        if (reply := self._reply(server, "DATA", envelope.rcpt_tos[0])) == "250 OK":
            self.received.append(
                email.message_from_bytes(envelope.content, policy=email.policy.default)
            )
        return reply
