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
    SENT = auto()
    REFUSED = auto()
    """This mail, for good."""
    DEFERRED = auto()
    """This mail, for now."""
    SERVER_AWAY = auto()
    """Or it takes no mail of ours at all. Any other would fare the same."""

    @property
    def is_final(self) -> bool:
        return self in (Delivery.SENT, Delivery.REFUSED)


def send(subject: str, body: str, address: str, *, logged_as: str) -> Delivery:
    try:
        send_mail(subject, body, None, [address])
    except (OSError, ValueError) as error:
        delivery = _judged(error)
        outlook = "is given up" if delivery.is_final else "will be tried again"
        logger.warning("%s was not sent, and %s: %s", logged_as, outlook, error)
        return delivery
    return Delivery.SENT


def _judged(error: OSError | ValueError) -> Delivery:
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
    """Sends outside the workers' pool, which a silent server would otherwise fill."""

    def __init__(self, send_due: Callable[[], None]) -> None:
        self._send_due = send_due
        self._is_wanted, self._lock = threading.Event(), threading.Lock()
        self._thread: threading.Thread | None = None

    def wake(self) -> None:
        with self._lock:
            if self._thread is None:
                self._thread = threading.Thread(target=self._loop, name="mail", daemon=True)
                self._thread.start()
        self._is_wanted.set()

    def _loop(self) -> None:
        while self._is_wanted.wait():
            self._is_wanted.clear()
            try:
                self._send_due()
            except Exception:
                logger.exception("Sending mail failed")
            finally:
                connection.close()
