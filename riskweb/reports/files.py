"""The report's two files, made side by side."""

from collections.abc import Callable, Collection
from contextlib import ExitStack
from dataclasses import dataclass, field

from riskweb.exchange.exporters.writers import WRITERS
from riskweb.languages import written_in
from riskweb.reports.pdf.report import compose
from riskweb.reports.report_data import Dossier
from riskweb.reports.workbook.report import write_workbook
from simulations.bulk import collector_paused

KINDS = {"pdf": "application/pdf", "xlsx": WRITERS["xlsx"][1]}
"""The content type of each suffix."""


@dataclass
class Files:
    contents: dict[str, bytes] = field(default_factory=dict)
    unprintable: str = ""


@collector_paused()
def write_files(
    dossier: Dossier,
    kinds: Collection[str] = KINDS,
    still_wanted: Callable[[], None] = lambda: None,
    progress: Callable[[float], None] = lambda _share: None,
) -> Files:
    """`still_wanted` and `progress` are called often, and may raise to stop the work."""
    made, printing = Files(), None

    def report() -> None:
        still_wanted()
        printed = printing.share_done if printing else 0
        progress(0.2 * bool(printing) + 0.2 * len(made.contents) + 0.5 * printed)

    with written_in(*dossier.sender.wording(dossier.content.report)), ExitStack() as stack:
        if "pdf" in kinds:
            printing = stack.enter_context(compose(dossier, report).printing())
        if "xlsx" in kinds:
            made.contents["xlsx"] = write_workbook(dossier, report)
        if printing:
            made.contents["pdf"], made.unprintable = printing.result(report)
    return made
