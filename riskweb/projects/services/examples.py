"""Gives an organisation the example projects."""

from riskweb.accounts.models import Organisation, User
from riskweb.config.paths import EXAMPLES
from riskweb.exchange.files.project_file import open_project
from riskweb.projects.services.projects import import_project

# The list shows the newest first.
_FILES = ("mixed.json", "village.json", "chardonne.json")


def add_examples(user: User, organisation: Organisation) -> None:
    for name in _FILES:
        import_project(user, organisation.pk, open_project(EXAMPLES / name))
