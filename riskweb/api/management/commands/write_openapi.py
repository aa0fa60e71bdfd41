"""The management command that rewrites docs/openapi.json."""

from typing import Any

from django.core.management.base import BaseCommand

from riskweb.api.openapi import document_text
from riskweb.config.paths import RESOURCES


class Command(BaseCommand):
    help = "Rewrite docs/openapi.json from the code."

    def handle(self, *args: Any, **options: Any) -> None:
        (RESOURCES / "docs" / "openapi.json").write_bytes(document_text().encode())
