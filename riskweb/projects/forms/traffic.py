"""The traffic on a line, as an object has it and as a variant changes it."""

from django.utils.translation import gettext as _

from riskweb.ui import labels
from riskweb.ui.fields import Choice, Number
from riskweb.ui.forms import EntryForm


def traffic_rows(form: EntryForm, blank_method: str, usual: str = "") -> None:
    """Add the traffic fields. The impact method `usual` is offered only as the blank choice."""

    def number(label: str, unit: str, hint: str = "") -> Number:
        return Number(label, hint, unit=unit, size="medium")

    form.row(
        traffic__vehicles_per_day=number(_("Vehicles"), _("a day"), _("Both directions together.")),
        traffic__speed_kmh=number(_("Speed"), "km/h"),
        traffic__vehicle_length_m=number(
            _("Vehicle length"),
            "m",
            _("Nicolet et al. (2016) take 4.5 for a car, 200 for a train."),
        ),
    )
    form.row(
        traffic__persons_per_vehicle=number(
            _("Persons per vehicle"),
            _("persons"),
            _("The same source: 1.76 for a car, 175 for a train."),
        ),
        traffic__passages_per_day=number(
            _("Passages of one person"), _("a day"), _("For the individual risk. By default 4.")
        ),
    )
    form.row(
        traffic__impact_method=Choice(
            _("Impact method"),
            {key: name for key, name in labels.IMPACT_METHODS.items() if key != usual},
            _("Which lengths count when a vehicle is hit."),
            blank=blank_method,
            size="wide",
        ),
        traffic__vehicle_width_m=number(_("Vehicle width"), "m", _("Only for side and front.")),
    )
