from riskweb.accounts.models import Organisation, User
from riskweb.exchange.project_file import open_project
from riskweb.paths import EXAMPLES
from riskweb.projects.services import import_project

# The list shows the newest first.
_FILES = ("mixed.json", "village.json", "chardonne.json")


def add_examples(user: User, organisation: Organisation) -> None:
    for name in _FILES:
        import_project(user, organisation.pk, open_project(EXAMPLES / name))
