"""rainfall_slopes: its inputs."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from riskweb.exchange.tables.records.rain import TIME_NAMES
from riskweb.studies.kinds.base import StudyUI
from riskweb.studies.kinds.blocks import volume_column
from riskweb.studies.kinds.network import TRAFFIC_NAMES
from riskweb.studies.kinds.rainfall_result import build_section, fault_subject
from riskweb.studies.layout import CURRENCY, StudyLayout, Time
from riskweb.ui.fields import Money, Number, Percent, Text, WholeNumber
from riskweb.ui.layout import under

_SLOPE_NAMES = ("slope", "slope id", "id", "no", "nr", "böschung", "talus")


def _rain(form: StudyLayout) -> None:
    intro = _(
        "Effective rainfall adds up past hours, each halved after the half-life. Without "
        "records, type the distribution of its yearly maximum."
    )
    form.section(_("Rain"), intro)
    form.table(
        "inputs__rain",
        _("Hourly rain"),
        _("A gauge's file, with the time at which each hour ends. Finer steps are added up."),
        type="rain",
        time=Time(_("Time")),
        mm=Number(_("Rain"), unit="mm"),
    )
    hint = _("Empty finds the one that best explains the failures.")
    form.row(
        inputs__half_life_hours=Number(_("Half-life"), hint, unit=_("hours"), size="medium"),
        inputs__threshold_mm=Number(
            _("Threshold of an event"), _("Of effective rainfall."), unit="mm"
        ),
        inputs__most_missing=Percent(_("A year may lack"), _("Of its hours.")),
    )
    law = under(
        "inputs__rainfall_law",
        median_mm=Number(_("Median"), _("In place of Iwai's fit."), unit="mm", needed=False),
        shift_mm=Number(_("Shift b"), _("ln(x + b) is normal."), unit="mm"),
        log_deviation=Number(_("Deviation of ln"), needed=False),
    )
    form.row(_("Yearly maximum"), **law)
    form.optional.append("inputs__rainfall_law")


def _slopes(form: StudyLayout) -> None:
    form.section(_("Slopes and their failures"))
    form.table(
        "inputs__slopes",
        _("Slopes"),
        _(
            "In an uploaded inspection sheet, every further column is an item, and its words are "
            "the categories. A slope with a class of its own needs none. Each group, such as cut "
            "or natural, is fitted apart."
        ),
        others_in="items",
        id=Text(_("Slope"), headers=_SLOPE_NAMES),
        name=Text(_("Name")),
        section=Text(_("Section"), headers=("abschnitt", "tronçon")),
        group=Text(_("Group"), headers=("type", "kind", "slope type")),
        height_m=Number(_("Height"), unit="m", headers=("slope height", "höhe", "hauteur")),
        volume_m3=Number(_("Or volume"), unit="m³", headers=("volume",)),
        likelihood=Text(_("Class")),
        vehicles_per_day=Number(_("Own traffic"), unit=_("a day"), headers=TRAFFIC_NAMES),
    )
    form.table(
        "inputs__failures",
        _("Past failures"),
        _("All of them in the years of the rain record. The day is enough, as in 2004-10-20."),
        slope=Text(_("Slope"), headers=_SLOPE_NAMES),
        time=Time(_("Day or time"), headers=TIME_NAMES),
        volume_m3=volume_column(is_summed=True),
    )


def _curves(form: StudyLayout) -> None:
    form.section(_("Curves of your own"), _("Optional. Each takes the place of a fit."))
    form.table(
        "inputs__fragility",
        _("Fragility curves"),
        _(
            "Half of a class fails at the median. The inspection's classes are large, moderate "
            "and small."
        ),
        group=Text(_("Group")),
        likelihood=Text(_("Class")),
        median_mm=Number(_("Median"), unit="mm"),
        log_deviation=Number(_("Deviation of ln")),
    )
    form.table(
        "inputs__volume_curves",
        _("Volume curves"),
        _("The mean volume of a failure is factor · exp(growth · height)."),
        group=Text(_("Group")),
        factor_m3=Number(_("Factor"), unit="m³"),
        growth_per_m=Number(_("Growth"), unit="1/m"),
    )


def _loss(form: StudyLayout) -> None:
    form.section(_("Loss from one failure"))
    form.row(
        _("Traffic"),
        inputs__loss__vehicles_per_day=Number(_("Vehicles"), unit=_("a day")),
        inputs__loss__speed_kmh=Number(_("Speed"), unit="km/h"),
        inputs__loss__vehicle_length_m=Number(_("Vehicle length"), unit="m"),
        inputs__loss__occupants=Number(_("Occupants")),
    )
    form.row(
        _("Casualties"),
        inputs__loss__width_factor=Number(
            _("Width factor"), _("Road buried, over the volume's cube root.")
        ),
        inputs__loss__hit_lethality=Percent(_("Lethality of a hit")),
        inputs__loss__stopping_distance_m=Number(
            _("Stopping distance"), _("Vehicles within it run into the debris."), unit="m"
        ),
        inputs__loss__collision_lethality=Percent(_("Lethality of that")),
    )
    form.row(
        _("Restoration"),
        inputs__loss__restoration_cost=Money(_("For each failure"), unit=CURRENCY),
        inputs__loss__restoration_cost_per_m3=Money(_("For each m³"), unit=CURRENCY),
        inputs__loss__removal_m3_per_day=Number(
            _("Removed a day"), _("The road is closed until then."), unit="m³"
        ),
    )
    form.row(
        _("Detour"),
        inputs__loss__detour_minutes=Number(_("Extra time"), unit="min"),
        inputs__loss__cost_per_minute=Money(_("A vehicle's minute"), unit=CURRENCY),
        inputs__loss__detour_km=Number(_("Extra distance"), unit="km"),
        inputs__loss__cost_per_km=Money(_("A vehicle's km"), unit=CURRENCY),
    )


def _inputs(form: StudyLayout) -> None:
    for section in (_rain, _slopes, _curves, _loss):
        section(form)


def _changes(form: StudyLayout) -> None:
    form.row(
        changes__worst=WholeNumber(
            _("Treats the worst"), _("From the top of the ranking."), unit=_("slopes")
        ),
        changes__prevented_share=Percent(_("Failures prevented"), _("On the treated slopes.")),
        changes__removal_m3_per_day=Number(
            _("Removed a day"), _("With more machines on call."), unit="m³"
        ),
    )
    form.table(
        "changes__slopes", _("Further slopes that it treats"), key="treated", slope=Text(_("Slope"))
    )


UI = StudyUI(
    gettext_lazy("Slopes in heavy rain"),
    gettext_lazy(
        "What do slope failures cost a road each year, and which slopes should be treated?"
    ),
    gettext_lazy("Kohashi et al., on risk curves for road slope failures"),
    {"threshold_mm": 50, "most_missing": 0.1},
    _inputs,
    _changes,
    build_section,
    fault_subject=fault_subject,
)
