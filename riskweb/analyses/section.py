from dataclasses import dataclass, field

from riskweb.charts.base import Figure
from riskweb.ui.data_tables import Listing


@dataclass
class Answer:
    sentences: list[str]
    """The first is the answer itself."""
    charts: list[tuple[Figure, str]] = field(default_factory=list)
    """Each with its caption."""
    listings: list[Listing] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What it assumes."""
    sheets: dict[str, Listing] = field(default_factory=dict)
    """For the workbook, by short names."""
