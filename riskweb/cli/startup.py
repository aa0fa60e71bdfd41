"""Starting Django from the command line, with failures in plain words."""

import os
import sys

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import DatabaseError, connection


def start_django() -> None:
    """Set Django up and connect to the database, or exit with a message."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "riskweb.settings")
    try:
        django.setup()
        connection.ensure_connection()
    except ImproperlyConfigured as error:
        sys.exit(f"error: {error}")
    except OSError as error:
        sys.exit(f"error: The data folder cannot be used; set RISKWEB_DATA to another. {error}")
    except (ValueError, DatabaseError) as error:
        where = "DATABASE_URL" if os.environ.get("DATABASE_URL") else "the data folder"
        sys.exit(f"error: The database in {where} cannot be opened. {str(error).strip()}")


def migrate() -> None:
    """Apply any pending migrations."""
    from riskweb.operations import database_tables, health

    if not health.is_migrated():
        database_tables.migrate()


def require_migrated() -> None:
    from riskweb.operations.health import is_migrated

    if not is_migrated():
        sys.exit("error: The database is not ready for this release. Run `riskweb migrate`.")


def require_redis(feature: str) -> None:
    if not settings.REDIS_URL:
        print(
            f"error: {feature} needs REDIS_URL, such as redis://127.0.0.1:6379/0.", file=sys.stderr
        )
        sys.exit(2)
