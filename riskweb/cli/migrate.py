"""`riskweb migrate`: makes the database's tables, or brings them up to this release."""

from argparse import Namespace

from riskweb.cli.startup import migrate, start_django


def run(_arguments: Namespace) -> None:
    start_django()
    migrate()
    print("The database is up to date.")
