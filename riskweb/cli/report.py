"""`riskweb report`: a project file in, its PDF or its workbook out. No database."""

import sys
import tempfile
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import datetime
from pathlib import Path

import django
from django.conf import settings

from riskweb.cli.assess import load_input, print_warnings
from riskweb.cli.progress import Progress
from riskweb.exchange.files.input_file import InputFile
from riskweb.exchange.files.logos import read_logo
from riskweb.languages import LOCALE
from riskweb.reports.calculation import calculate, default_draws
from riskweb.reports.files import FILE_TYPES, ReportFiles, write_files
from riskweb.reports.render import preload_renderer
from riskweb.reports.report_data import CoverInfo, ReportData
from simulations.site.result import build_validated_model
from simulations.validation.faults import Fault, InvalidInput, escape_and_truncate

_MANY_HAZARDS_IN_VARIANTS = 1000


def run(arguments: Namespace) -> None:
    has_pdf = any(path.suffix.lower() == ".pdf" for path in arguments.output)
    with preload_renderer() if has_pdf else nullcontext():
        _make_report(arguments)


def _make_report(arguments: Namespace) -> None:
    start_translating()
    faults, logo = list(output_faults(arguments.output)), None
    try:
        logo = arguments.logo and read_logo(InputFile.open(arguments.logo).content)
    except InvalidInput as error:
        faults += [Fault(fault.code, ("--logo",), fault.params) for fault in error.faults]
    project, seed = load_input(arguments, faults)
    is_long = len(project.hazards) * len(project.variants) >= _MANY_HAZARDS_IN_VARIANTS
    with Progress("Calculating", is_long=is_long) as progress:
        draws = arguments.draws or default_draws(build_validated_model(project))
        result = calculate(project, draws, seed, progress)
    print_warnings(result)
    report_data = ReportData(project, result, cover_info(arguments, logo))

    def write(kinds: set[str]) -> ReportFiles:
        with Progress("Writing the report", is_long=is_long) as progress:
            return write_files(report_data, kinds, progress=progress)

    save(arguments.output, write)


def start_translating() -> None:
    """Set Django up for translating alone, with no database and no data folder."""
    if not settings.configured:
        settings.configure(LANGUAGE_CODE="en", LOCALE_PATHS=[LOCALE])
        django.setup()


def cover_info(arguments: Namespace, logo: bytes | None) -> CoverInfo:
    # A shell can pass bytes that are no characters.
    name = " ".join(arguments.organisation.encode(errors="replace").decode().split())[:200]
    return CoverInfo(
        name,
        datetime.now().astimezone(),
        logo,
        language=arguments.language,
        numbers=arguments.numbers,
    )


def save(paths: list[Path], write: Callable[[set[str]], ReportFiles]) -> None:
    """Write each path with the file of its suffix, which `write` makes."""
    kinds = {path: path.suffix.lower()[1:] for path in paths}
    made = write(set(kinds.values()))
    if made.unprintable:
        warning = Fault("unprintable", (), {"characters": escape_and_truncate(made.unprintable)})
        print(f"warning: {warning}", file=sys.stderr)
    for path, kind in kinds.items():
        with atomic_output(path) as unfinished:
            unfinished.write_bytes(made.contents[kind])


def output_faults(paths: list[Path]) -> Iterator[Fault]:
    """The faults of output paths: an unknown suffix, or a missing folder."""
    for path in paths:
        params = {"name": escape_and_truncate(str(path))}
        if path.suffix.lower()[1:] not in FILE_TYPES:
            yield Fault("report_kind_unknown", ("--output",), params)
        elif not path.parent.is_dir():
            yield Fault("folder_missing", ("--output",), params)


@contextmanager
def atomic_output(path: Path, flag: str = "--output") -> Iterator[Path]:
    """A temporary path to write to, which replaces `path` only once it is complete."""
    try:
        with tempfile.TemporaryDirectory(prefix=".riskweb-", dir=path.parent) as folder:
            yield (unfinished := Path(folder) / "report")
            unfinished.replace(path)
    except OSError as error:
        params = {"name": escape_and_truncate(str(path)), "cause": error.strerror}
        raise InvalidInput([Fault("file_unwritable", (flag,), params)]) from None
