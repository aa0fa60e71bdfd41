"""Mail copies of notices. The notice table is the queue, so a failure loses nothing."""

import logging
from datetime import timedelta
from smtplib import SMTPRecipientsRefused

from django.conf import settings
from django.core.mail import send_mail
from django.db import close_old_connections
from django.db.models import F
from django.utils import timezone

from riskweb import celery
from riskweb.languages import written_in
from riskweb.reviews import wording
from riskweb.reviews.access import submissions_of
from riskweb.reviews.models import Notice

FIRST_PAUSE = timedelta(minutes=1)
LONGEST_PAUSE = timedelta(minutes=30)
MOST_ATTEMPTS = 150
"""Three days' worth."""

_LONGEST_SUBJECT = 200

logger = logging.getLogger(__name__)


def wake() -> None:
    if settings.SENDS_MAIL:
        celery.wake(deliver.name)


@celery.app.task(name="riskweb.mail")
def deliver() -> None:
    close_old_connections()
    send_due()


def send_due() -> None:
    """Also one of the workers' chores, which is how a mail that failed is tried again."""
    if not settings.SENDS_MAIL:
        return
    owed = Notice.objects.exclude(mail_due_at=None).order_by("mail_due_at")
    for notice in owed.filter(mail_due_at__lte=timezone.now()).select_related("user"):
        pause = min(FIRST_PAUSE * 2 ** min(notice.mail_attempts, 10), LONGEST_PAUSE)
        row, retry_at = Notice.objects.filter(pk=notice.pk), timezone.now() + pause
        # Moving the time on claims it. If this worker dies, it falls due again.
        if not row.filter(mail_due_at=notice.mail_due_at).update(
            mail_due_at=retry_at, mail_attempts=F("mail_attempts") + 1
        ):
            continue
        try:
            with written_in(notice.user.language, notice.user.numbers):
                _send(notice)
        except (OSError, ValueError) as error:
            logger.warning("The mail of notice %s was not sent: %s", notice.pk, error)
            if notice.mail_attempts + 1 < MOST_ATTEMPTS:
                if not isinstance(error, SMTPRecipientsRefused | ValueError):
                    # The server is at fault. Trying the rest now would only hold up a worker.
                    owed.filter(mail_due_at__lt=retry_at).update(mail_due_at=retry_at)
                    return
                continue
        row.update(mail_due_at=None)


def _send(notice: Notice) -> None:
    user = notice.user
    if user.is_active and user.email and submissions_of(user).filter(notices=notice).exists():
        sentence = " ".join(wording.sentence(notice).split())
        body = "\n\n".join(filter(None, [sentence, wording.quoted(notice), notice.link]))
        send_mail(sentence[:_LONGEST_SUBJECT], body, None, [user.email])
