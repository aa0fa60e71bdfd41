"""All that a report is made from. It needs no database."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from riskweb.analyses.assumptions.registry import ASSUMPTION_TYPES
from riskweb.analyses.registry import QUESTIONS
from riskweb.analyses.section import AnalysisSection
from riskweb.charts.base import Figure
from riskweb.formatting import significant
from riskweb.maps.features import Maps
from riskweb.results.sections import point_charts
from riskweb.results.summary_text import proposed_variant
from riskweb.results.tables import ResultTables
from riskweb.ui.labels import fault_text
from simulations.site import Project
from simulations.site.departures.collect import DepartedValue, departed_values
from simulations.site.monte_carlo.summary import get_simulation
from simulations.site.result import build_validated_model
from simulations.site.result_types import Result, Simulation
from simulations.site.risk.model import SiteModel
from simulations.site.schema.project import ReportDetails
from simulations.validation.faults import Fault


@dataclass(frozen=True)
class CoverInfo:
    """Who makes a report, when, and in which language."""

    organisation: str
    made_at: datetime
    logo: bytes | None = None
    """From `read_logo`."""
    author: str = ""
    """Unless the project names one."""
    revision: int | None = None
    language: str | None = None
    numbers: str | None = None

    def wording(self, details: ReportDetails | None) -> tuple[str | None, str | None]:
        """The language and the number format: those set here, or else the project's."""
        if self.language or details is None:
            return self.language, self.numbers
        return details.language, self.numbers or details.numbers


@dataclass
class ReportData:
    """A site's input, result and maps, with the tables and charts that are made from them."""

    project_data: Project
    result: Result
    """From `calculate`."""
    cover: CoverInfo
    maps: Maps = field(default_factory=dict)

    results_url = ""

    def url(self, page: str, **query: Any) -> str:
        """No address, since a report has no links. With it, this is a `LinkedProject`."""
        return ""

    @cached_property
    def tables(self) -> ResultTables:
        """The rows of the result, with the baseline beside the proposed variant."""
        proposed = proposed_variant(self.project_data, self.result)
        return ResultTables(self, self.result, proposed["id"] if proposed else None)

    @cached_property
    def charts(self) -> dict[str, Figure]:
        return point_charts(self.tables)

    @cached_property
    def answers(self) -> dict[str, AnalysisSection]:
        """The section of each analysis by its title, headed by the tables of its assumptions."""
        sections = {}
        for key, question in QUESTIONS.items():
            if self.tables.after or not question.needs_variant:
                answer = sections[str(question.title)] = question.answer(self.tables)
                assumed = (
                    k.listing(self.project_data)
                    for k in ASSUMPTION_TYPES.values()
                    if k.question == key
                )
                listed = [listing for listing in assumed if listing.rows]
                answer.sheets = {listing.title: listing for listing in listed} | answer.sheets
                answer.listings[:0] = listed
        return sections

    @cached_property
    def model(self) -> SiteModel:
        return build_validated_model(self.project_data)

    @cached_property
    def departed(self) -> list[DepartedValue]:
        """The values that depart from the catalogue."""
        return departed_values(self.project_data)

    @property
    def simulation(self) -> Simulation:
        return get_simulation(self.result)

    @property
    def details(self) -> ReportDetails:
        return self.project_data.report or ReportDetails()

    @property
    def warnings(self) -> list[str]:
        return [fault_text(Fault.from_dict(warning)) for warning in self.result["warnings"]]

    @property
    def footer(self) -> str:
        result = self.result
        return footer(result["input_hash"], self.simulation["seed"], result["engine_version"])

    def origin(self) -> list[tuple[str, str]]:
        """The facts from which the calculation can be repeated."""
        return origin_facts(
            self.result["input_hash"], self.result["engine_version"], self.simulation
        )


def cover_facts(details: ReportDetails, cover: CoverInfo) -> list[tuple[str, str]]:
    """The labelled facts on a report's cover, without the empty ones."""
    facts = [
        (_("Client"), details.client),
        (_("Author"), details.author or cover.author),
        (_("Reference"), details.reference),
        (_("Revision"), cover.revision),
        (_("Date"), cover.made_at.date().isoformat()),
    ]
    return [(label, str(text)) for label, text in facts if text]


def footer(input_hash: str, seed: int, engine_version: str) -> str:
    """The line at the foot of each page."""
    return _("Input %(hash)s · Seed %(seed)s · Engine %(version)s") % {
        "hash": input_hash[:12],
        "seed": seed,
        "version": engine_version,
    }


def origin_facts(
    input_hash: str, engine_version: str, options: Mapping[str, Any]
) -> list[tuple[str, str]]:
    """The labelled facts from which anybody can repeat the calculation."""
    return [
        (_("Input hash (SHA-256)"), input_hash),
        (_("Seed"), str(options["seed"])),
        *([(_("Draws"), significant(options["draws"]))] if options.get("draws") else ()),
        (_("Engine version"), f"Riskweb {engine_version}"),
    ]
