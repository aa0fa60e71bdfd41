"""A departure in words, for the report and for the reviewer."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from riskweb.formatting import significant
from riskweb.ui import labels
from riskweb.ui.value_text import field_text, quoted, value_text
from simulations.site import Project
from simulations.site.departures.collect import DepartedValue
from simulations.site.schema.project import Measure, Named, Variant

_DIGITS = 7


class DepartureText(NamedTuple):
    """The four columns in which a departure is listed."""

    where: str
    what: str
    default: str
    used: str


def name_with_id(entry: Named) -> str:
    """The entry's name, with its id in brackets unless the name contains it."""
    return (
        entry.label
        if entry.id.casefold() in entry.label.casefold()
        else f"{entry.label} ({entry.id})"
    )


def measure_name(measure: Measure) -> str:
    return measure.name or measure.type or _("Measure")


def measure_in(variant: Variant, measure: Measure) -> str:
    """The variant's name and the measure's, or only one if they are the same."""
    return ": ".join(dict.fromkeys([variant.label, measure_name(measure)]))


def source_text(departed: DepartedValue) -> str:
    """Where the default of a departed value comes from."""
    others = {
        "cells": _("The scenario's own value"),
        "limits": _("Riskweb's limits for the process"),
    }
    return departed.source or others.get(departed.kind, "")


def departure_text(project: Project, departed: DepartedValue) -> DepartureText:
    """Where a value departs, what it is, its default and the value used."""
    default = value_text(departed.key[-1], departed.default, _DIGITS)
    if departed.kind == "cells":
        what = _("Own spatial probability of %(objects)s") % {
            "objects": quoted(departed.objects, 5)
        }
        used = " – ".join(dict.fromkeys(significant(end, 4) for end in departed.used))
    else:
        what, used = field_text(departed.key), value_text(departed.key[-1], departed.used, _DIGITS)
    return DepartureText(_where(project, departed), what, default, used)


def _where(project: Project, departed: DepartedValue) -> str:
    match departed.entry:
        case ("object_types", int(index)):
            return _("Type %(name)s") % {"name": project.object_types[index].label}
        case ("objects", int(index)):
            return name_with_id(project.objects[index])
        case ("hazards", int(index)):
            return project.hazards[index].label
        case ("hazards", int(index), _, int(number)):
            hazard = project.hazards[index]
            return f"{hazard.label}, {labels.years(hazard.scenarios[number].return_period)}"
        case ("variants", int(index), _, int(number)):
            variant = project.variants[index]
            return measure_in(variant, variant.measures[number])
    return _("Settings")
