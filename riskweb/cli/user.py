"""`riskweb user`. Whoever can run it owns the database, so it checks no rights."""

import sys
from argparse import Namespace

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction

from riskweb.cli.startup import migrate, start_django
from simulations.validation.faults import Fault, InvalidInput, escape_and_truncate

_LOCAL_ADDRESS = "http://127.0.0.1:8000"


def run(arguments: Namespace) -> None:
    start_django()
    migrate()
    with transaction.atomic():
        answer = _change(arguments)
    print(answer)


def _change(arguments: Namespace) -> str:
    """Apply the flags to the user, and return the line to print."""
    # Models can be imported only once Django has started.
    from riskweb.accounts import lockout, passwords, users
    from riskweb.accounts.models import User

    faults = []
    for field, given, fault in (
        ("username", arguments.name, Fault("user_name_unusable", ("NAME",))),
        ("email", arguments.email or "", Fault("address_unusable", ("--email",))),
    ):
        try:
            User._meta.get_field(field).clean(given, None)  # type: ignore[union-attr]
        except ValidationError:
            faults.append(fault)
    if faults:
        raise InvalidInput(faults)
    name = User.normalize_username(arguments.name)
    user = User.objects.filter(username=name).first()
    if user is None and not arguments.owner:
        raise InvalidInput(
            [Fault("user_not_found", ("NAME",), {"name": escape_and_truncate(name)})]
        )
    user = user or User.objects.create_user(name)
    user.is_superuser |= arguments.owner
    user.email = user.email if arguments.email is None else arguments.email
    user.save(update_fields=["is_superuser", "email"])

    if arguments.deactivate:
        # A script that locks somebody out must not fail, so this only warns.
        for fault in users.administrator_faults(user):
            print(f"warning: {fault}", file=sys.stderr)
        users.deactivate(user, even_if_only_administrator=True)
        return f"{name} is signed out, and has no tokens left."
    if arguments.activate:
        users.activate(user)
        lockout.unlock(user)
        return f"{name} can sign in."
    if not user.is_active:
        raise InvalidInput([Fault("user_deactivated", ("NAME",))])
    return (settings.SITE_URL or _LOCAL_ADDRESS) + passwords.reset_path(user)
