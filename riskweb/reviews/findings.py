"""What needs a reviewer's look in a submission."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from django.utils.translation import gettext as _

from riskweb.formatting import percent, ratio, scientific, significant
from riskweb.results import summary_text
from riskweb.results.departure_text import DepartureText, departure_text, name_with_id
from riskweb.reviews.agency_reference import (
    AgencyReference,
    departure_key,
    has_other_currency,
    later_check,
)
from riskweb.reviews.models import Submission
from riskweb.reviews.unchecked_values import unchecked_values
from riskweb.ui import labels
from riskweb.ui.assumption_text import LINES
from riskweb.ui.value_text import field_text, quoted, value_text
from simulations.site import Project
from simulations.site.departures.collect import DepartedValue
from simulations.site.monte_carlo.summary import get_simulation
from simulations.site.result_types import ObjectRisk, Result, RouteRisk, SituationRisk
from simulations.site.schema.project import Settings
from simulations.site.schema.uncertainty import Uncertainty
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict
from simulations.verdicts import crosses_one

_NEARLY_ALL = 0.999
_NOTICEABLE_SHIFT = 0.1
_MIN_USUAL_DRAWS = 10_000
_WARNINGS_BY_CHECK = {
    "not_assessed": ("vulnerability_not_assessed", "lethality_not_assessed"),
    "milder": ("milder_when_rarer", "milder_when_rarer_in_variant"),
}
_IGNORED_WARNINGS = ("departure_without_reason",)
"""These concern the office's catalogue, and a review goes by the agency's."""


Whose = Literal["agency", "shipped", "both"]


class Check(NamedTuple):
    """One thing that a reviewer is told of, with a sentence for each case of it."""

    key: str
    title: str
    texts: list[str]
    """Empty if nothing was found."""


@dataclass(frozen=True)
class Effect:
    """A departure, and a variant's ratio with and without it."""

    departure: DepartedValue
    variant: str | None
    """The name of the variant that the ratios are of."""
    submitted: float | None
    with_default: float | None
    is_known: bool
    is_set_by_agency: bool
    """If not, the value departed from is Riskweb's own."""
    is_later: bool
    """Whether that value was set only after the submission."""

    @property
    def change(self) -> float | None:
        """What the departure adds to the ratio."""
        if self.submitted is None or self.with_default is None:
            return None
        return self.submitted - self.with_default

    @property
    def crosses_one(self) -> bool:
        return crosses_one([self.submitted, self.with_default])


class Findings:
    """The departures and checks of a site project's revision, for one of its variants."""

    def __init__(
        self,
        submission: Submission,
        project_data: Project,
        result: Result,
        variant_id: str | None,
    ) -> None:
        self.run = submission.runs.filter(kind="effects").latest("pk")
        self.calculated: JsonDict | None = self.run.outcome()
        reference = AgencyReference(project_data, **self.run.options)
        self._submission, self._submitted = submission, project_data
        self._reference, self._project, self._result = reference, reference.project, result
        variants = self._project.variants
        self._names = [variant.label for variant in variants]
        self._index = next((n for n, v in enumerate(variants) if v.id == variant_id), None)
        self._warnings = [Fault.from_dict(warning) for warning in result["warnings"]]

    def effects(self) -> list[Effect]:
        """Each departure's effect: first those that cross 1 or are unknown, then by size.

        A measure's effect is on its own variant, and all others are on the chosen one.
        """
        return self._effects

    @cached_property
    def _effects(self) -> list[Effect]:
        alone, effects = self.calculated["alone"] if self.calculated else {}, []
        every = self._reference.departed()
        shipped = AgencyReference.shipped(self._submitted).defaults_by_key() if every else {}
        at_first = self._defaults_at_submission()
        for departed in every:
            key, default = departure_key(departed), departed.default
            origin = (
                shipped.get(key) != default,
                at_first is not None and at_first.get(key) != default,
            )
            index = int(departed.entry[1]) if departed.kind == "measure" else self._index
            ratios = alone.get(key)
            if index is None:
                effects.append(Effect(departed, None, None, None, True, *origin))
            else:
                submitted = self._result["variants"][index]["benefit_cost_ratio"]
                other = ratios[index] if ratios else None
                name = self._names[index]
                effects.append(Effect(departed, name, submitted, other, bool(ratios), *origin))
        return sorted(effects, key=lambda e: (not e.crosses_one, e.is_known, -abs(e.change or 0)))

    def _defaults_at_submission(self) -> JsonDict | None:
        """The defaults of the first check, or None if the latest check had the same."""
        if later_check(self._submission) is None:
            return None
        first = self._submission.runs.filter(kind="effects").earliest("pk")
        return AgencyReference(self._submitted, **first.options).defaults_by_key()

    def whose_values(self) -> Whose | None:
        """Whose values `ratio_with_all_defaults` puts back, or None if it puts back none."""
        origins = {effect.is_set_by_agency for effect in self.effects() if effect.is_known}
        if not origins:
            return None
        return "both" if len(origins) > 1 else "agency" if True in origins else "shipped"

    def ratio_with_all_defaults(self) -> float | None:
        """The chosen variant's ratio without any of the departures, once it is known."""
        return self._ratio("together")

    def ratio_with_agencys_alone(self) -> float | None:
        """The ratio with only the agency's values put back.

        None unless the project departs both from the agency's values and from Riskweb's.
        """
        return self._ratio("of_agency_alone")

    def _ratio(self, key: str) -> float | None:
        ratios = self.calculated and self.calculated.get(key)
        return ratios[self._index] if ratios and self._index is not None else None

    def text(self, effect: Effect) -> DepartureText:
        return departure_text(self._project, effect.departure)

    def object_id(self, effect: Effect) -> str | None:
        """The id of the object that the departure is in, if it is in one."""
        departed = effect.departure
        return (
            self._project.objects[int(departed.entry[1])].id if departed.kind == "object" else None
        )

    def checks(self) -> list[Check]:
        """Every check, including those that found nothing."""
        sorted_out = {code for codes in _WARNINGS_BY_CHECK.values() for code in codes} | {
            *_IGNORED_WARNINGS
        }
        others = [labels.fault_text(w) for w in self._warnings if w.code not in sorted_out]
        checks = (
            ("currency", _("Another currency than the agency's"), self._currency()),
            ("crossing", _("A ratio that crosses 1"), self._crossings()),
            ("people", _("People still above the limit"), self._people()),
            (
                "unknown_types",
                _("Object types that the agency does not know"),
                self._unknown_types(),
            ),
            ("not_assessed", _("Marked as not assessed"), self._not_assessed()),
            (
                "milder",
                _("Rarer scenarios milder than frequent ones"),
                self._warning_texts("milder"),
            ),
            ("all_risk", _("Variants that remove all risk"), self._all_risk()),
            (
                "uncompared",
                _("Values that the catalogue cannot check"),
                unchecked_values(self._reference, self._result),
            ),
            ("narrowed", _("Less uncertainty than usual"), self._narrowed()),
            ("shifted", _("Distributions that move the draws off the inputs"), self._shifted()),
            ("warnings", _("Other warnings"), others),
        )
        return [Check(key, title, list(texts)) for key, title, texts in checks]

    def _warning_texts(self, key: str) -> list[str]:
        return [labels.fault_text(w) for w in self._warnings if w.code in _WARNINGS_BY_CHECK[key]]

    def _not_assessed(self) -> Iterator[str]:
        yield from self._warning_texts("not_assessed")
        for entry in self._project.object_types:
            for process, names in entry.not_assessed.items():
                for name in names:
                    if process in getattr(entry.defaults, name):
                        yield _("The agency's catalogue has values for “%(type)s”: %(table)s.") % {
                            "type": entry.label,
                            "table": field_text((name, process)),
                        }

    def _currency(self) -> Iterator[str]:
        fixed, currency = self._reference.fixed, self._project.currency
        if has_other_currency(currency, fixed):
            yield _(
                "The project is in %(own)s, and the agency asks for %(fixed)s. The value of a "
                "life, %(life)s, was not compared."
            ) % {
                "own": currency,
                "fixed": fixed["currency"],
                "life": summary_text.money(self._project, self._project.settings.value_of_life),
            }

    def _crossings(self) -> Iterator[str]:
        result, together = self._result, self.ratio_with_all_defaults()
        if self._index is not None and crosses_one(
            [submitted := result["variants"][self._index]["benefit_cost_ratio"], together]
        ):
            sentences = {
                "agency": _(
                    "“%(variant)s” has a ratio of %(ratio)s, but %(other)s with the agency's "
                    "values."
                ),
                "shipped": _(
                    "“%(variant)s” has a ratio of %(ratio)s, but %(other)s with Riskweb's defaults."
                ),
                "both": _(
                    "“%(variant)s” has a ratio of %(ratio)s, but %(other)s with the agency's "
                    "values and Riskweb's defaults."
                ),
            }
            yield sentences[self.whose_values() or "both"] % {
                "variant": self._names[self._index],
                "ratio": ratio(submitted),
                "other": ratio(together),
            }
        for index, (name, variant) in enumerate(zip(self._names, result["variants"], strict=True)):
            if (submitted_ratio := variant["benefit_cost_ratio"]) is None:
                continue
            figures = {"variant": name, "ratio": ratio(submitted_ratio)}
            if others := [
                f"{labels.INTEGRATIONS[rule]} {ratio(other)}"
                for rule, under in result["integration_rules"].items()
                if crosses_one(
                    [submitted_ratio, other := under["variants"][index]["benefit_cost_ratio"]]
                )
            ]:
                yield _(
                    "“%(variant)s” has a ratio of %(ratio)s, but under other integration rules: "
                    "%(others)s."
                ) % (figures | {"others": ", ".join(others)})
            drawn = get_simulation(result)["variants"][index]
            spread = drawn["benefit_cost_ratio"]
            if spread and crosses_one(
                [submitted_ratio, low := spread["p05"], high := spread["p95"]]
            ):
                share = percent(drawn["probability_efficient"])
                yield _(
                    "“%(variant)s” has a ratio of %(ratio)s, but nine draws out of ten run from "
                    "%(low)s to %(high)s. It reaches 1 in %(share)s of them."
                ) % (figures | {"low": ratio(low), "high": ratio(high), "share": share})

    def _people(self) -> Iterator[str]:
        """The places above the individual limit. An office cannot clear any by raising it."""
        project, result, key = self._project, self._result, "individual_risk_limit"
        project_limit = project.settings.individual_risk_limit
        limit = min(
            project_limit, self._reference.fixed.get(key, Settings.model_fields[key].default)
        )

        def is_above(row: ObjectRisk | RouteRisk) -> bool:
            is_over_stricter = (
                limit < project_limit and row["has_people"] and row["individual_risk"] > limit
            )
            return row["above_limit"] or is_over_stricter

        situations: list[tuple[str, SituationRisk]] = list(
            zip(self._names, result["variants"], strict=True)
        )
        for name, situation in situations or [(_("Doing nothing"), result["baseline"])]:
            rows = zip(project.objects, situation["objects"], strict=True)
            places: list[tuple[ObjectRisk | RouteRisk, str]] = [
                (row, name_with_id(item)) for item, row in rows if item.route is None
            ]
            places += [(r, _("Route %(name)s") % {"name": r["id"]}) for r in situation["routes"]]
            above = sorted(
                ((r["individual_risk"], n) for r, n in places if is_above(r)), reverse=True
            )
            if above:
                yield _(
                    "With “%(variant)s”, the limit of %(limit)s is exceeded %(where)s: %(names)s. "
                    "The highest risk is %(highest)s."
                ) % {
                    "variant": name,
                    "limit": scientific(limit),
                    "where": summary_text.places(len(above)),
                    "highest": scientific(above[0][0]),
                    "names": quoted([label for _risk, label in above]),
                }

    def _unknown_types(self) -> Iterator[str]:
        baseline = self._result["baseline"]
        for entry in self._reference.unknown_types:
            rows = zip(self._project.objects, baseline["objects"], strict=True)
            risks = [row["material"] + row["human"] for item, row in rows if item.type == entry.id]
            yield _("“%(type)s”. Objects: %(count)s, with %(share)s of today's risk.") % {
                "type": name_with_id(entry),
                "count": significant(len(risks)),
                "share": percent(min(1, sum(risks) / baseline["risk"]) if baseline["risk"] else 0),
            }

    def _all_risk(self) -> Iterator[str]:
        before = self._result["baseline"]["risk"]
        for name, variant in zip(self._names, self._result["variants"], strict=True):
            figures = {"variant": name, "risk": summary_text.money(self._project, variant["risk"])}
            if before and not variant["risk"]:
                yield (
                    _("“%(variant)s” leaves no risk at all, even in the rarest scenario.") % figures
                )
            elif before and variant["benefit"] > _NEARLY_ALL * before:
                yield (
                    _(
                        "“%(variant)s” removes more than 99.9 %% of the risk, and leaves "
                        "%(risk)s a year."
                    )
                    % figures
                )

    def _shifted(self) -> Iterator[str]:
        """Distributions whose mean is off 1. They change the odds of paying, but not the ratio."""
        for entry in self._project.uncertainty.inputs or ():
            if abs((mean := entry.summary()["mean"]) - 1) > _NOTICEABLE_SHIFT:
                yield _("%(input)s: on average %(mean)s times the value as entered.") % {
                    "input": LINES["inputs"](entry.as_entry()),
                    "mean": significant(mean, 3),
                }

    def _narrowed(self) -> Iterator[str]:
        if (draws := get_simulation(self._result)["draws"]) < _MIN_USUAL_DRAWS:
            yield _("The run has only %(draws)s draws, so its figures hang on the seed.") % {
                "draws": significant(draws)
            }
        for key, usual in Uncertainty():
            if usual is not None and (used := getattr(self._project.uncertainty, key)) < usual:
                yield _("%(setting)s: %(own)s, where Nicolet (2017) has %(usual)s.") % {
                    "setting": field_text((key,)),
                    "own": value_text(key, used),
                    "usual": value_text(key, usual),
                }
