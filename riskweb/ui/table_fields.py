"""The fields of a vulnerability or lethality table, wherever one is edited."""

from django.utils.translation import gettext as _

from riskweb.ui import labels
from riskweb.ui.fields import Curve, EntryField, Number
from riskweb.ui.layout import field_name
from simulations.site.schema.choices import MAIN_CLASSES
from simulations.validation.paths import KeyPath


def table_fields(place: KeyPath) -> dict[str, EntryField]:
    return {
        field_name((*place, level)): Number(str(labels.CLASSES[level]).capitalize(), unit="0–1")
        for level in MAIN_CLASSES
    }


def curve_field(place: KeyPath) -> dict[str, EntryField]:
    field = Curve(_("Or a curve"))
    field.widget.attrs["title"] = _("Measured intensity and value, like 0: 0; 0.5: 0.25; 1: 0.4")
    return {field_name((*place, "curve")): field}


def tables_intro() -> str:
    return _(
        "Vulnerability is the share of the value that is lost, and lethality the probability "
        "that a person present dies, at each intensity. Lethality is needed only where there "
        "are people. Where intensities are measured, a curve such as “0: 0; 0.5: 0.25; 1: 0.4” "
        "can replace the three classes."
    )
