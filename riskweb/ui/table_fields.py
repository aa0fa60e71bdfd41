"""The fields of a vulnerability or lethality table, wherever one is edited."""

from django.utils.translation import gettext as _

from riskweb.ui import labels
from riskweb.ui.fields import Curve, EntryField, Number
from riskweb.ui.layout import under
from simulations.site.schema.choices import MAIN_CLASSES


def table_fields(at: str) -> dict[str, EntryField]:
    """A number for each class and a curve, within the place that `at` names."""
    curve = Curve(_("Or a curve"))
    curve.widget.attrs["title"] = _("Measured intensity and value, like 0: 0; 0.5: 0.25; 1: 0.4")
    classes = {c: Number(str(labels.CLASSES[c]).capitalize(), unit="0–1") for c in MAIN_CLASSES}
    return under(at, **classes, curve=curve)


def tables_intro() -> str:
    """The text that explains vulnerability and lethality above their fields."""
    return _(
        "Vulnerability is the share of the value that is lost, and lethality the probability "
        "that a person present dies, at each intensity. Lethality is needed only where there "
        "are people. Where intensities are measured, a curve such as “0: 0; 0.5: 0.25; 1: 0.4” "
        "can replace the three classes."
    )
