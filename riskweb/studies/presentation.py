"""A study's result as sentences, charts and tables, which page, PDF and workbook share."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from riskweb.analyses.section import AnalysisSection
from riskweb.charts import economics
from riskweb.formatting import brief, percent, ratio, scientific, significant
from riskweb.studies.kinds import STUDY_UIS
from riskweb.studies.kinds.base import rough, situations, yearly_money
from riskweb.studies.labels import FieldLabels, unit_text
from riskweb.studies.layout import TableSpec
from riskweb.studies.tables import header_and_rows
from riskweb.ui.data_tables import Column, DataTable
from riskweb.ui.fields import Percent, Text
from riskweb.ui.labels import fault_text
from simulations.studies.result import leading_variant
from simulations.studies.result_types import StudyResult, StudyVariantResult
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict, value_at
from simulations.verdicts import breaks_even, reaches_one

_PLAIN_FROM = 1e-3
_LEAST_SHARE_SHOWN = 1e-4


@dataclass
class StudyResultView:
    """A study's result, ready to be shown. Its texts are in the language of first use."""

    document: JsonDict
    """The study file that the result is of."""
    result: StudyResult

    @cached_property
    def labels(self) -> FieldLabels:
        return FieldLabels(self.document)

    @cached_property
    def variant(self) -> StudyVariantResult | None:
        """The variant that the report recommends, or else the best."""
        recommended, variants = (
            value_at(self.document, ("report", "variant")),
            self.result["variants"],
        )
        chosen = next((variant for variant in variants if variant["id"] == recommended), None)
        return chosen or leading_variant(variants) or next(iter(variants), None)

    @property
    def pays(self) -> bool:
        return bool(self.variant and reaches_one(self.variant["benefit_cost_ratio"]))

    @property
    def has_map(self) -> bool:
        return bool(self.result["details"].get("map"))

    @property
    def money(self) -> str:
        """The unit of a yearly amount."""
        return yearly_money(dict(self.result))

    @property
    def warnings(self) -> list[str]:
        faults = map(Fault.from_dict, self.result["warnings"])
        return [
            fault_text(f) if f.place[:1] == ("variants",) else self.labels.fault_text(f)
            for f in faults
        ]

    @property
    def verdict(self) -> str:
        """The sentence that says whether `variant` pays."""
        variant, currency = self.variant, self.result["currency"]
        if variant is None:
            return _("The risk is %(currency)s %(risk)s a year. There is no variant yet.") % {
                "currency": currency,
                "risk": brief(self.result["baseline"]["risk"]),
            }
        figures = {
            key: f"{currency}\u00a0{brief(variant[key])}" for key in ("benefit", "annual_cost")
        }
        figures |= {"name": variant["name"], "ratio": ratio(variant["benefit_cost_ratio"])}
        if variant["benefit_cost_ratio"] is None:
            text = _(
                "“%(name)s” removes %(benefit)s of risk a year. It has no cost, and so no ratio."
            )
        elif breaks_even(variant["benefit_cost_ratio"]):
            text = _(
                "“%(name)s” breaks even: it removes %(benefit)s of risk a year for "
                "%(annual_cost)s, a ratio of %(ratio)s."
            )
        elif self.pays:
            text = _(
                "“%(name)s” pays: it removes %(benefit)s of risk a year for %(annual_cost)s, a "
                "ratio of %(ratio)s."
            )
        elif (
            variant is leading_variant(self.result["variants"]) and len(self.result["variants"]) > 1
        ):
            text = _(
                "No variant pays. The nearest, “%(name)s”, removes %(benefit)s of risk a year "
                "for %(annual_cost)s, a ratio of %(ratio)s."
            )
        else:
            text = _(
                "“%(name)s” does not pay: it removes %(benefit)s of risk a year for "
                "%(annual_cost)s, a ratio of %(ratio)s."
            )
        return text % figures

    @property
    def key_figures(self) -> list[JsonDict]:
        baseline, variant = self.result["baseline"], self.variant
        figures = [(_("Risk today"), brief(baseline["risk"]), self.money)]
        if self.labels.ui.counts_deaths:
            show = rough if baseline["fatalities"] >= _PLAIN_FROM else scientific
            figures.insert(0, (_("Deaths today"), show(baseline["fatalities"]), _("a year")))
        if variant:
            odds = variant["probability_efficient"]
            sureness = _("reaches 1 with a probability of %(share)s") % {"share": percent(odds)}
            figures += [
                (_("Risk with the variant"), brief(variant["risk"]), self.money),
                (_("Annual cost"), brief(variant["annual_cost"]), self.money),
                (
                    _("Benefit/cost ratio"),
                    ratio(variant["benefit_cost_ratio"]),
                    _("pays if at least 1") if odds is None else sureness,
                ),
            ]
        return [{"label": label, "figure": figure, "unit": unit} for label, figure, unit in figures]

    @cached_property
    def answer(self) -> AnalysisSection:
        """The kind's sentences, charts and tables, with the table of risks and ratios first."""
        result: JsonDict = dict(self.result)
        section, every = STUDY_UIS[result["kind"]].answer(result), situations(result)
        columns = {
            "name": Column(_("Situation")),
            "fatalities": Column(_("Deaths"), "scientific", _("a year")),
            "human": Column(_("Human risk"), "money", self.money),
            "material": Column(_("Material risk"), "money", self.money),
            "risk": Column(_("Risk"), "money", self.money),
            "benefit": Column(_("Benefit"), "money", self.money),
            "annual_cost": Column(_("Annual cost"), "money", self.money),
            "net_benefit": Column(_("Net benefit"), "money", self.money),
            "benefit_cost_ratio": Column(_("Ratio"), "ratio"),
            "probability_efficient": Column(_("Reaches 1"), "percent"),
            "ratio_without": Column(_("Ratio"), "ratio", _("without extrapolated blocks")),
        }
        if extrapolation := self._extrapolation:
            every = [
                r | {"ratio_without": extrapolation["ratios_without"].get(r.get("id"))}
                for r in every
            ]
        columns = {k: c for k, c in columns.items() if any(row.get(k) is not None for row in every)}
        if not self.labels.ui.counts_deaths:
            columns = {
                k: c for k, c in columns.items() if k not in ("fatalities", "human", "material")
            }
        listings = [DataTable.from_records(_("Risk and ratio"), columns, every), *section.listings]
        charts = list(section.charts)
        if self.result["variants"]:
            costs = [
                economics.SituationCosts(
                    r["name"], r["material"], r["human"], r.get("annual_cost", 0.0)
                )
                for r in every
            ]
            chart = economics.total_cost(costs, self.money)
            chart["data"] = [part for part in chart["data"] if any(part["x"])]
            chart["layout"]["height"] = max(chart["layout"]["height"], 360)
            charts.insert(1, (chart, _("Remaining risk plus cost: the shortest bar is best")))
        sentences = [*section.sentences, *self._extrapolation_sentences()]
        return AnalysisSection(sentences, charts, [t for t in listings if t.rows], section.notes)

    @property
    def _extrapolation(self) -> JsonDict | None:
        extrapolation = self.result["details"].get("extrapolation")
        return (
            extrapolation
            if extrapolation and extrapolation["share"] >= _LEAST_SHARE_SHOWN
            else None
        )

    def _extrapolation_sentences(self) -> Iterator[str]:
        if not (extrapolation := self._extrapolation):
            return
        yield _(
            "Blocks below %(volume)s m³ are extrapolated from the law, and make %(share)s of "
            "today's risk."
        ) % {
            "volume": significant(extrapolation["below_m3"]),
            "share": percent(extrapolation["share"]),
        }
        if (variant := self.variant) and variant["benefit_cost_ratio"] is not None:
            yield _("Without them, “%(name)s” has a ratio of %(other)s instead of %(ratio)s.") % {
                "name": variant["name"],
                "other": ratio(extrapolation["ratios_without"][variant["id"]]),
                "ratio": ratio(variant["benefit_cost_ratio"]),
            }


def table_listing(
    entry: Mapping[str, Any], table: TableSpec, currency: str, max_rows: int | None = None
) -> DataTable:
    """The rows of an input table for reading, without the columns that are empty."""
    header, rows = header_and_rows(entry, table)
    columns = [
        Column(str(column.label), "rate")
        if isinstance(column, Percent)
        else Column(
            str(column.label),
            "text" if isinstance(column, Text) else "figure",
            unit_text(column, currency),
        )
        for column in table.columns.values()
    ]
    columns += map(Column, header[len(columns) :])
    kept = [n for n in range(len(columns)) if any(row[n] is not None for row in rows)]
    return DataTable(
        str(table.title),
        [columns[n] for n in kept],
        [[row[n] for n in kept] for row in rows[:max_rows]],
    )
