"""Links that set a new password, and mailing them to those who ask."""

import logging
from datetime import timedelta
from smtplib import SMTPRecipientsRefused

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import send_mail
from django.db import close_old_connections, transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _

from riskweb import celery
from riskweb.accounts.models import ResetRequest, User
from riskweb.languages import written_in

PAUSE_BETWEEN_MAILS = timedelta(minutes=5)
_TRIED_FOR = timedelta(hours=1)

logger = logging.getLogger(__name__)


def reset_path(user: User) -> str:
    """It works until the password changes, the user signs in, or three hours have passed."""
    number = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("password-set", args=[number, default_token_generator.make_token(user)])


@transaction.atomic
def ask_for_reset(address: str) -> None:
    now = timezone.now()
    for user in User.objects.filter(email__iexact=address, is_active=True):
        ResetRequest.objects.filter(user=user, asked_at__lt=now - PAUSE_BETWEEN_MAILS).delete()
        ResetRequest.objects.get_or_create(user=user, defaults={"asked_at": now})
    # Also for an unknown address, so that the answer takes about as long.
    transaction.on_commit(lambda: celery.wake(deliver.name))


def _owed() -> QuerySet[ResetRequest]:
    since = timezone.now() - _TRIED_FOR
    return ResetRequest.objects.filter(is_mailed=False, asked_at__gt=since, user__is_active=True)


@celery.app.task(name="riskweb.password_mail")
def deliver() -> None:
    close_old_connections()
    send_due()


def send_due() -> None:
    for request in _owed().select_related("user") if settings.SENDS_MAIL else ():
        if not _owed().filter(pk=request.pk).update(is_mailed=True):
            continue
        try:
            with written_in(request.user.language):
                _send(request.user)
        except (OSError, ValueError) as error:
            logger.warning("A password link for user %s was not sent: %s", request.user_id, error)
            if not isinstance(error, SMTPRecipientsRefused | ValueError):
                ResetRequest.objects.filter(pk=request.pk).update(is_mailed=False)
                return


def _send(user: User) -> None:
    body = _(
        "Somebody asked for a new password for the Riskweb account %(name)s. This link sets one. "
        "It works once, for three hours:\n\n%(link)s\n\nIf you did not ask, nothing needs doing."
    ) % {"name": user.username, "link": settings.SITE_URL + reset_path(user)}
    send_mail(_("A new password for Riskweb"), body, None, [user.email])
