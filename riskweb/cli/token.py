"""`riskweb token`: makes, lists or revokes a user's API tokens."""

from argparse import Namespace
from dataclasses import replace

from riskweb.cli.startup import migrate, start_django
from simulations.validation.faults import InvalidInput


def run(arguments: Namespace) -> None:
    start_django()
    migrate()
    # Models can be imported only once Django has started.
    from riskweb.api import token_commands

    try:
        if arguments.list:
            print(*token_commands.describe_tokens(arguments.user), sep="\n")
        elif arguments.revoke is not None:
            token_commands.revoke(arguments.user, arguments.revoke)
        else:
            token_request = {
                "name": arguments.name,
                "may_write": not arguments.read_only,
                "days": arguments.days,
            }
            print(
                token_commands.provision_token(
                    arguments.user, arguments.organisation, arguments.role, token_request
                )
            )
    except InvalidInput as error:
        raise InvalidInput(
            replace(f, place=tuple("USER" if key == "user" else f"--{key}" for key in f.place))
            for f in error.faults
        ) from None
