"""The report's two files, made side by side."""

from collections.abc import Callable, Collection
from contextlib import ExitStack
from dataclasses import dataclass, field

from riskweb.exchange.exporters.writers import WRITERS
from riskweb.languages import override_locale
from riskweb.reports.pdf.report import compose
from riskweb.reports.report_data import ReportData
from riskweb.reports.workbook.report import write_workbook

FILE_TYPES = {"pdf": "application/pdf", "xlsx": WRITERS["xlsx"][1]}
"""The content type of each suffix."""


@dataclass
class ReportFiles:
    """A report's files by their type, and the characters that the PDF could not print."""

    contents: dict[str, bytes] = field(default_factory=dict)
    unprintable: str = ""


def write_files(
    report_data: ReportData,
    kinds: Collection[str] = FILE_TYPES,
    check_cancelled: Callable[[], None] = lambda: None,
    progress: Callable[[float], None] = lambda _share: None,
) -> ReportFiles:
    """`check_cancelled` and `progress` are called often, and may raise to stop the work."""
    made, render_job = ReportFiles(), None

    def report() -> None:
        check_cancelled()
        printed = render_job.share_done if render_job else 0
        progress(0.2 * bool(render_job) + 0.2 * len(made.contents) + 0.5 * printed)

    with (
        override_locale(*report_data.cover.wording(report_data.project_data.report)),
        ExitStack() as stack,
    ):
        if "pdf" in kinds:
            render_job = stack.enter_context(compose(report_data, report).start_render())
        if "xlsx" in kinds:
            made.contents["xlsx"] = write_workbook(report_data, report)
        if render_job:
            made.contents["pdf"], made.unprintable = render_job.result(report)
    return made
