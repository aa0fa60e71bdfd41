"""Mail copies of notices. The notice table is the queue, so a failure loses nothing."""

from datetime import timedelta

from django.conf import settings
from django.db.models import F
from django.utils import timezone

from riskweb import celery
from riskweb.accounts.mail import Delivery, MailThread, send
from riskweb.languages import override_locale
from riskweb.reviews import notice_text
from riskweb.reviews.models import Notice
from riskweb.reviews.permissions import submissions_for

FIRST_PAUSE = timedelta(minutes=1)
LONGEST_PAUSE = timedelta(minutes=30)
MAX_ATTEMPTS = 150
"""Three days' worth."""

_LONGEST_SUBJECT = 200


def wake() -> None:
    """Ask a worker to send the mail that is due."""
    if settings.SENDS_MAIL:
        celery.notify_worker(deliver.name)


@celery.app.task(name="riskweb.mail")
def deliver() -> None:
    """The Celery task that wakes a worker's mail thread."""
    _THREAD.wake()


def send_due() -> None:
    """Send the mail that is due. Workers also call it periodically, which retries failures."""
    if not settings.SENDS_MAIL:
        return
    # The least tried first, so that a mail which makes the server hang up cannot block the rest.
    owed = Notice.objects.exclude(mail_due_at=None).order_by("mail_attempts", "mail_due_at")
    for notice in owed.filter(mail_due_at__lte=timezone.now()).select_related("user"):
        pause = min(FIRST_PAUSE * 2 ** min(notice.mail_attempts, 10), LONGEST_PAUSE)
        row, retry_at = Notice.objects.filter(pk=notice.pk), timezone.now() + pause
        # Moving the time on claims it. If this worker dies, it falls due again.
        if not row.filter(mail_due_at=notice.mail_due_at).update(
            mail_due_at=retry_at, mail_attempts=F("mail_attempts") + 1
        ):
            continue
        with override_locale(notice.user.language, notice.user.numbers):
            delivery = _send(notice)
        if delivery.is_final or notice.mail_attempts + 1 >= MAX_ATTEMPTS:
            row.update(mail_due_at=None)
        if delivery is Delivery.SERVER_AWAY:
            waiting = owed.filter(mail_due_at__lte=timezone.now())
            waiting.update(mail_due_at=timezone.now() + FIRST_PAUSE)
            return


_THREAD = MailThread(send_due)


def _send(notice: Notice) -> Delivery:
    user = notice.user
    if not (
        user.is_active and user.email and submissions_for(user).filter(notices=notice).exists()
    ):
        return Delivery.REFUSED
    sentence = " ".join(notice_text.sentence(notice).split())
    body = "\n\n".join(filter(None, [sentence, notice_text.quoted(notice), notice.link]))
    logged_as = f"The mail of notice {notice.pk}"
    return send(sentence[:_LONGEST_SUBJECT], body, user.email, logged_as=logged_as)
