"""Links that set a new password, and mailing them to those who ask."""

from datetime import timedelta

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _

from riskweb import celery
from riskweb.accounts.mail import Delivery, MailThread, send
from riskweb.accounts.models import ResetRequest, User
from riskweb.languages import override_locale

PAUSE_BETWEEN_MAILS = timedelta(minutes=5)
_TRIED_FOR = timedelta(hours=1)
_CLAIMED_FOR = timedelta(minutes=3)


def reset_path(user: User) -> str:
    """The path of a link that sets the user's password.

    It works until the password changes, the user signs in, or three hours have passed.
    """
    number = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("password-set", args=[number, default_token_generator.make_token(user)])


@transaction.atomic
def request_reset(address: str) -> None:
    """Queues a mail for each active account with that address, unless it just asked for one."""
    now = timezone.now()
    for user in User.objects.filter(email__iexact=address, is_active=True):
        ResetRequest.objects.filter(user=user, asked_at__lt=now - PAUSE_BETWEEN_MAILS).delete()
        ResetRequest.objects.get_or_create(user=user, defaults={"asked_at": now})
    # Also for an unknown address, so that the answer takes about as long.
    transaction.on_commit(lambda: celery.notify_worker(deliver.name))


def _due_requests() -> QuerySet[ResetRequest]:
    now = timezone.now()
    waiting = ResetRequest.objects.filter(is_mailed=False, asked_at__gt=now - _TRIED_FOR)
    due = waiting.filter(Q(mail_due_at=None) | Q(mail_due_at__lte=now), user__is_active=True)
    return due.order_by(F("mail_due_at").asc(nulls_first=True))


@celery.app.task(name="riskweb.password_mail")
def deliver() -> None:
    """The task that wakes the mail thread."""
    _THREAD.wake()


def send_due() -> None:
    """Mails the links that are due. Workers also call it regularly, which retries failed mails."""
    for request in _due_requests().select_related("user") if settings.SENDS_MAIL else ():
        row = ResetRequest.objects.filter(pk=request.pk)
        # Moving the time on claims it. If this worker dies, it falls due again.
        unclaimed = row.filter(is_mailed=False, mail_due_at=request.mail_due_at)
        if not unclaimed.update(mail_due_at=timezone.now() + _CLAIMED_FOR):
            continue
        with override_locale(request.user.language):
            delivery = _send(request.user)
        row.update(is_mailed=delivery.is_final, mail_due_at=timezone.now())
        if delivery is Delivery.SERVER_AWAY:
            return


_THREAD = MailThread(send_due)


def _send(user: User) -> Delivery:
    body = _(
        "Somebody asked for a new password for the Riskweb account %(name)s. This link sets one. "
        "It works once, for three hours:\n\n%(link)s\n\nIf you did not ask, nothing needs doing."
    ) % {"name": user.username, "link": settings.SITE_URL + reset_path(user)}
    logged_as = f"A password link for user {user.pk}"
    return send(_("A new password for Riskweb"), body, user.email, logged_as=logged_as)
