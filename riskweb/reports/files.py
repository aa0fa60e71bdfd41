"""The report's two files, made side by side."""

from collections.abc import Callable, Collection
from contextlib import ExitStack
from dataclasses import dataclass, field

from riskweb.exchange.writers import WRITERS
from riskweb.languages import written_in
from riskweb.reports.dossier import Dossier
from riskweb.reports.pdf.report import compose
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
) -> Files:
    """`still_wanted` is called often, and may raise to stop the work."""
    made = Files()
    with written_in(*dossier.sender.wording(dossier.content.report)), ExitStack() as stack:
        if "pdf" in kinds:
            printing = stack.enter_context(compose(dossier, still_wanted).printing())
        if "xlsx" in kinds:
            made.contents["xlsx"] = write_workbook(dossier, still_wanted)
        if "pdf" in kinds:
            made.contents["pdf"], made.unprintable = printing.result(still_wanted)
    return made
