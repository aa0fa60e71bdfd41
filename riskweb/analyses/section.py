"""The content of an analysis, which its page, the PDF and the workbook share."""

from dataclasses import dataclass, field

from riskweb.charts.base import Figure
from riskweb.ui.data_tables import DataTable


@dataclass
class AnalysisSection:
    """The sentences, charts and tables that answer one question."""

    sentences: list[str]
    """The first is the answer itself."""
    charts: list[tuple[Figure, str]] = field(default_factory=list)
    """Each with its caption."""
    listings: list[DataTable] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """The assumptions behind it."""
    sheets: dict[str, DataTable] = field(default_factory=dict)
    """The tables for the workbook, by sheet name."""
