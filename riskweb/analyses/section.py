from dataclasses import dataclass, field

from riskweb.charts.base import Figure
from riskweb.ui.data_tables import DataTable


@dataclass
class AnalysisSection:
    sentences: list[str]
    """The first is the answer itself."""
    charts: list[tuple[Figure, str]] = field(default_factory=list)
    """Each with its caption."""
    listings: list[DataTable] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What it assumes."""
    sheets: dict[str, DataTable] = field(default_factory=dict)
    """For the workbook, by short names."""
