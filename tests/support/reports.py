"""Making reports, and reading them as other programs do."""

import io
import shutil
import subprocess
from datetime import UTC, datetime
from unittest import mock

import openpyxl
from PIL import Image
from pypdf import PdfReader

from riskweb.reports.calculation import calculate
from riskweb.reports.report_data import CoverInfo, ReportData
from simulations.site import load_project
from tests.support.servers import skip_for_lack_of

AWKWARD = [
    "Müller & Söhne, Château-d'Œx",
    "<b>x</b> &amp; <r>y</r>",
    '#panic("x") $a_1$ *b* _c_ @d [e] // f \\',
    "=1+1",
    "_x0041_ %(a)s {b} -- ~ 'q'",
]


def rough_sensitivity():
    """While it is entered, a report's sensitivity indices take few draws, and not seconds."""
    return mock.patch("simulations.site.analyses.sensitivity._QUICK_WORK", 2 * 10**7)


def dossier_of(document, maps=None, organisation="", logo=None):
    project = load_project(document)
    sender = CoverInfo(organisation, datetime(2026, 1, 2, tzinfo=UTC), logo)
    with rough_sensitivity():
        return ReportData(project, calculate(project, 500, 1), sender, maps or {})


def pages_of(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def picture(format="PNG", size=(300, 100), mode="RGB"):
    content = io.BytesIO()
    Image.new(mode, size).save(content, format)
    return content.getvalue()


def opened(xlsx, **options):
    return openpyxl.load_workbook(io.BytesIO(xlsx), **options)


def recalculated(workbooks, folder):
    """Saving with openpyxl drops the stored results, so LibreOffice must work out every formula."""
    if not shutil.which("soffice"):
        skip_for_lack_of("LibreOffice's soffice on the PATH")
    paths = [folder / f"{number}.xlsx" for number in range(len(workbooks))]
    for workbook, path in zip(workbooks, paths, strict=True):
        workbook.save(path)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    options = ["--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run(["soffice", profile, *options, *paths], check=True, capture_output=True)
    return [opened((folder / "out" / path.name).read_bytes(), data_only=True) for path in paths]
