"""A synthetic table of objects into SQLite: upload, the worker's preview, and applying it.

The baseline puts the same rows into the same table with `csv` and Django's `bulk_create`,
checking nothing.
"""

import csv
import io
import json
import os
import sys
import tempfile
import time

import django

from benchmarks.measuring import in_own_process
from riskweb.config.process import raise_gc_threshold

_PERIODS = (30, 100, 300)


def table(rows: int, with_intensities: bool) -> bytes:
    periods = "".join(f";T{years}" for years in _PERIODS) if with_intensities else ""
    classes = (
        (";;schwach;mittel", ";;;schwach", ";mittel;stark;stark") if with_intensities else ("",) * 3
    )
    lines = (
        f"{n:07};Haus {n};house;{400 + n % 600}'000;{n % 6};0,75{classes[n % 3]}\n"
        for n in range(rows)
    )
    return (f"Nr.;Bezeichnung;Typ;Wert;Personen;Präsenz{periods}\n" + "".join(lines)).encode(
        "cp1252"
    )


def job(way: str, rows: int) -> None:
    django.setup()
    from django.core.files.uploadedfile import SimpleUploadedFile
    from django.core.management import call_command

    from riskweb.accounts import local
    from riskweb.config.paths import EXAMPLES
    from riskweb.exchange.files.project_file import open_project
    from riskweb.exchange.options import Options
    from riskweb.imports import services
    from riskweb.projects.models import SiteObject
    from riskweb.projects.services.projects import import_project
    from riskweb.runs.tasks import execute_run

    call_command("migrate", verbosity=0)
    user, organisation = local.create_owner()
    bare: dict[str, list[object]] = {"objects": [], "intensities": [], "variants": []}
    project = import_project(
        user, organisation.pk, open_project(EXAMPLES / "chardonne.json").model_copy(update=bare)
    )
    content, start = table(rows, way == "with-intensities"), time.perf_counter()
    if way == "baseline":
        house = project.objecttype_set.get(key="house")
        lines = csv.DictReader(io.StringIO(content.decode("cp1252")), delimiter=";")
        objects = [
            SiteObject(project=project, type=house, key=line["Nr."], details=line) for line in lines
        ]
        SiteObject.objects.bulk_create(objects)
    else:
        upload = SimpleUploadedFile("objects.csv", content)
        pending = services.start(user, organisation.pk, project, "objects", [upload], Options())
        pending.refresh_from_db()
        execute_run(pending.run_id or 0)
        services.apply(user, pending, pending.run_id)
    seconds = time.perf_counter() - start
    stored = project.siteobject_set.count(), project.intensity_set.count()
    print(json.dumps({"stored": stored, "seconds": seconds}))


def main() -> None:
    print("                    objects  intensities  seconds    GB")
    for way, rows in (
        ("baseline", 100_000),
        ("objects", 100_000),
        ("objects", 1_000_000),
        ("with-intensities", 100_000),
        ("with-intensities", 1_000_000),
    ):
        with tempfile.TemporaryDirectory() as folder:
            os.environ.update(
                RISKWEB_DATA=folder, DJANGO_SETTINGS_MODULE="riskweb.settings", DATABASE_URL=""
            )
            figures = in_own_process("benchmarks.table_import", way, rows)
        print(
            "{:16} {:10,} {:12,} {:8.1f} {:5.2f}".format(
                way, *figures["stored"], figures["seconds"], figures["gigabytes"]
            )
        )


if __name__ == "__main__":
    raise_gc_threshold()
    if len(sys.argv) == 3:
        job(sys.argv[1], int(sys.argv[2]))
    else:
        main()
