"""The values of a submission that the agency's catalogue has nothing to compare with."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from riskweb.formatting import percent, significant
from riskweb.results.departure_text import measure_in
from riskweb.reviews.agency_reference import AgencyReference
from riskweb.ui import labels
from riskweb.ui.value_text import field_text, quoted
from simulations.site import Project
from simulations.site.departures.collect import objects_without_defaults, without_defaults
from simulations.site.departures.compare import measure_proposals, scenario_proposals
from simulations.site.result_types import Result, SituationRisk


def unchecked_values(reference: AgencyReference, result: Result) -> Iterator[str]:
    """A sentence for each group of values that has no default to be compared with."""
    project, unknown = reference.project, {entry.id for entry in reference.unknown_types}
    yield from _object_sentences(project, result["baseline"])
    groups = {
        _("The catalogue lacks a vulnerability or a lethality that is used for %(names)s."): [
            entry.label
            for entry in without_defaults(project)["object_types"]
            if entry.id not in unknown
        ],
        _("The catalogue has no spatial probability for %(names)s."): [
            f"{hazard.label}, {labels.years(scenario.return_period)}: "
            + significant(scenario.spatial_probability)
            for hazard in project.hazards
            for scenario in hazard.sorted_scenarios
            if not scenario_proposals(scenario)
        ],
        _("The catalogue has no lifetime or running costs for %(names)s."): [
            measure_in(variant, measure)
            for variant in project.variants
            for measure in variant.measures
            if not measure_proposals(measure)
        ],
    }
    for sentence, names in groups.items():
        if names:
            yield sentence % {"names": quoted(names)}
    for variant in project.variants:
        if changed := list(dict.fromkeys(entry.object for entry in variant.protections)):
            yield _(
                "“%(variant)s” gives values of its own to %(names)s. The report lists them."
            ) % {
                "variant": variant.label,
                "names": quoted(changed),
            }


def _object_sentences(project: Project, baseline: SituationRisk) -> Iterator[str]:
    names = {entry.id: entry.label for entry in project.object_types}
    for type_id, by_key in objects_without_defaults(project).items():
        indices = {index for positions in by_key.values() for index in positions}
        risk = sum(baseline["objects"][n][kind] for n in indices for kind in ("material", "human"))
        fields = []
        for key, positions in by_key.items():
            text = field_text((key,))
            if key in ("value", "occupants"):
                total = sum(getattr(project.objects[index], key) for index in positions)
                text += " " + _("(%(total)s in all)") % {"total": significant(total)}
            fields.append(text)
        yield _("Objects of the type “%(type)s”, with %(share)s of today's risk: %(fields)s.") % {
            "type": names[type_id],
            "share": percent(min(1, risk / baseline["risk"]) if baseline["risk"] else 0),
            "fields": ", ".join(fields),
        }
