"""Sending one mail, and judging the server's reply by its code (RFC 5321, section 4.2.1)."""

import logging
import threading
from collections.abc import Callable
from enum import Enum, auto
from smtplib import SMTPDataError, SMTPRecipientsRefused, SMTPSenderRefused

from django.core.mail import send_mail
from django.db import connection

_CLOSING, _SIGN_IN_FIRST, _TOO_LARGE = 421, 530, 552

logger = logging.getLogger(__name__)


class Delivery(Enum):
    """The outcome of an attempt to send a mail."""

    SENT = auto()
    REFUSED = auto()
    """This mail will never be accepted."""
    DEFERRED = auto()
    """This mail may be accepted later."""
    SERVER_AWAY = auto()
    """The server is unreachable or takes no mail from us, so other mails would fail too."""

    @property
    def is_final(self) -> bool:
        return self in (Delivery.SENT, Delivery.REFUSED)


def send(subject: str, body: str, address: str, *, logged_as: str) -> Delivery:
    """Sends a mail, and returns the outcome. A failure is logged under the name `logged_as`."""
    try:
        send_mail(subject, body, None, [address])
    except (OSError, ValueError) as error:
        delivery = _classify_error(error)
        outlook = "is given up" if delivery.is_final else "will be tried again"
        logger.warning("%s was not sent, and %s: %s", logged_as, outlook, error)
        return delivery
    return Delivery.SENT


def _classify_error(error: OSError | ValueError) -> Delivery:
    # A certificate that fails its check is both kinds of error.
    if not isinstance(error, OSError):
        return Delivery.REFUSED
    if isinstance(error, SMTPRecipientsRefused):
        ((code, _text),) = error.recipients.values()
    elif isinstance(error, SMTPDataError) or (
        isinstance(error, SMTPSenderRefused) and error.smtp_code == _TOO_LARGE
    ):
        code = error.smtp_code
    else:
        return Delivery.SERVER_AWAY
    if code in (_CLOSING, _SIGN_IN_FIRST):
        return Delivery.SERVER_AWAY
    return Delivery.REFUSED if 500 <= code < 600 else Delivery.DEFERRED


class MailThread:
    """A thread that sends the mail that is due, so that a stalled server blocks no worker."""

    def __init__(self, send_due: Callable[[], None]) -> None:
        self._send_due = send_due
        self._wake_up, self._lock = threading.Event(), threading.Lock()
        self._thread: threading.Thread | None = None

    def wake(self) -> None:
        """Has the thread call `send_due` soon, and starts it if need be."""
        with self._lock:
            if self._thread is None:
                self._thread = threading.Thread(target=self._loop, name="mail", daemon=True)
                self._thread.start()
        self._wake_up.set()

    def _loop(self) -> None:
        while self._wake_up.wait():
            self._wake_up.clear()
            try:
                self._send_due()
            except Exception:
                logger.exception("Sending mail failed")
            finally:
                connection.close()
