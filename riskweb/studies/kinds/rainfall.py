"""rainfall_slopes: its inputs."""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from riskweb.exchange.tables.records.rain import TIME_NAMES
from riskweb.studies.kinds.base import StudyUI
from riskweb.studies.kinds.blocks import VOLUME_NAMES
from riskweb.studies.kinds.network import TRAFFIC_NAMES
from riskweb.studies.kinds.rainfall_result import build_section, item_of
from riskweb.studies.layout import (
    CURRENCY,
    FieldRow,
    FieldSpec,
    SectionPart,
    SectionSpec,
    TableSpec,
    ValueGetter,
)

_SLOPE_NAMES = ("slope", "slope id", "id", "no", "nr", "böschung", "talus")


def _rain() -> SectionSpec:
    hours = TableSpec(
        "rain",
        "inputs.rain",
        _("Hourly rain"),
        _("A gauge's file, with the time at which each hour ends. Finer steps are added up."),
        [FieldSpec("time", _("Time"), holds="time"), FieldSpec("mm", _("Rain"), "mm")],
        sort="rain",
    )
    settings = [
        FieldSpec(
            "inputs.half_life_hours",
            _("Half-life"),
            _("hours"),
            _("Empty finds the one that best explains the failures."),
            size="medium",
        ),
        FieldSpec(
            "inputs.threshold_mm", _("Threshold of an event"), "mm", _("Of effective rainfall.")
        ),
        FieldSpec(
            "inputs.most_missing", _("A year may lack"), hint=_("Of its hours."), holds="share"
        ),
    ]
    at = "inputs.rainfall_law"
    law = [
        FieldSpec(f"{at}.median_mm", _("Median"), "mm", _("In place of Iwai's fit."), needed=False),
        FieldSpec(f"{at}.shift_mm", _("Shift b"), "mm", _("ln(x + b) is normal.")),
        FieldSpec(f"{at}.log_deviation", _("Deviation of ln"), needed=False),
    ]
    intro = _(
        "Effective rainfall adds up past hours, each halved after the half-life. Without "
        "records, type the distribution of its yearly maximum."
    )
    return SectionSpec(
        _("Rain"),
        [hours, FieldRow(settings), FieldRow(law, _("Yearly maximum"), optional=at)],
        intro,
    )


def _slopes() -> SectionSpec:
    slopes = TableSpec(
        "slopes",
        "inputs.slopes",
        _("Slopes"),
        _(
            "In an uploaded inspection sheet, every further column is an item, and its words are "
            "the categories. A slope with a class of its own needs none. Each group, such as cut "
            "or natural, is fitted apart."
        ),
        [
            FieldSpec("id", _("Slope"), holds="text", names=_SLOPE_NAMES),
            FieldSpec("name", _("Name"), holds="text"),
            FieldSpec("section", _("Section"), holds="text", names=("abschnitt", "tronçon")),
            FieldSpec("group", _("Group"), holds="text", names=("type", "kind", "slope type")),
            FieldSpec(
                "height_m", _("Height"), "m", holds="m", names=("slope height", "höhe", "hauteur")
            ),
            FieldSpec("volume_m3", _("Or volume"), "m³", holds="volume", names=("volume",)),
            FieldSpec("likelihood", _("Class"), holds="text"),
            FieldSpec("vehicles_per_day", _("Own traffic"), _("a day"), names=TRAFFIC_NAMES),
        ],
        others_in="items",
    )
    failures = TableSpec(
        "failures",
        "inputs.failures",
        _("Past failures"),
        _("All of them in the years of the rain record. The day is enough, as in 2004-10-20."),
        [
            FieldSpec("slope", _("Slope"), holds="text", names=_SLOPE_NAMES),
            FieldSpec("time", _("Day or time"), holds="time", names=TIME_NAMES),
            FieldSpec(
                "volume_m3", _("Volume"), "m³", holds="volume", names=VOLUME_NAMES, is_summed=True
            ),
        ],
    )
    return SectionSpec(_("Slopes and their failures"), [slopes, failures])


def _curves() -> SectionSpec:
    group = FieldSpec("group", _("Group"), holds="text")
    fragility = TableSpec(
        "fragility",
        "inputs.fragility",
        _("Fragility curves"),
        _(
            "Half of a class fails at the median. The inspection's classes are large, moderate "
            "and small."
        ),
        [
            group,
            FieldSpec("likelihood", _("Class"), holds="text"),
            FieldSpec("median_mm", _("Median"), "mm"),
            FieldSpec("log_deviation", _("Deviation of ln")),
        ],
    )
    volumes = TableSpec(
        "volume-curves",
        "inputs.volume_curves",
        _("Volume curves"),
        _("The mean volume of a failure is factor · exp(growth · height)."),
        [
            group,
            FieldSpec("factor_m3", _("Factor"), "m³"),
            FieldSpec("growth_per_m", _("Growth"), "1/m"),
        ],
    )
    return SectionSpec(
        _("Curves of your own"), [fragility, volumes], _("Optional. Each takes the place of a fit.")
    )


def _loss() -> SectionSpec:
    def value(key: str, label: str, unit: str = "", hint: str = "") -> FieldSpec:
        holds = "money" if unit == CURRENCY else "share" if key.endswith("lethality") else "number"
        return FieldSpec(f"inputs.loss.{key}", label, unit, hint, holds)  # type: ignore[arg-type]

    return SectionSpec(
        _("Loss from one failure"),
        [
            FieldRow(
                [
                    value("vehicles_per_day", _("Vehicles"), _("a day")),
                    value("speed_kmh", _("Speed"), "km/h"),
                    value("vehicle_length_m", _("Vehicle length"), "m"),
                    value("occupants", _("Occupants")),
                ],
                _("Traffic"),
            ),
            FieldRow(
                [
                    value(
                        "width_factor",
                        _("Width factor"),
                        "",
                        _("Road buried, over the volume's cube root."),
                    ),
                    value("hit_lethality", _("Lethality of a hit")),
                    value(
                        "stopping_distance_m",
                        _("Stopping distance"),
                        "m",
                        _("Vehicles within it run into the debris."),
                    ),
                    value("collision_lethality", _("Lethality of that")),
                ],
                _("Casualties"),
            ),
            FieldRow(
                [
                    value("restoration_cost", _("For each failure"), CURRENCY),
                    value("restoration_cost_per_m3", _("For each m³"), CURRENCY),
                    value(
                        "removal_m3_per_day",
                        _("Removed a day"),
                        "m³",
                        _("The road is closed until then."),
                    ),
                ],
                _("Restoration"),
            ),
            FieldRow(
                [
                    value("detour_minutes", _("Extra time"), "min"),
                    value("cost_per_minute", _("A vehicle's minute"), CURRENCY),
                    value("detour_km", _("Extra distance"), "km"),
                    value("cost_per_km", _("A vehicle's km"), CURRENCY),
                ],
                _("Detour"),
            ),
        ],
    )


def _inputs(_now: ValueGetter) -> Sequence[SectionSpec]:
    return [_rain(), _slopes(), _curves(), _loss()]


def _changes() -> Sequence[SectionPart]:
    return [
        FieldRow(
            [
                FieldSpec(
                    "changes.worst",
                    _("Treats the worst"),
                    _("slopes"),
                    _("From the top of the ranking."),
                    "whole",
                ),
                FieldSpec(
                    "changes.prevented_share",
                    _("Failures prevented"),
                    hint=_("On the treated slopes."),
                    holds="share",
                ),
                FieldSpec(
                    "changes.removal_m3_per_day",
                    _("Removed a day"),
                    "m³",
                    _("With more machines on call."),
                ),
            ]
        ),
        TableSpec(
            "treated",
            "changes.slopes",
            _("Further slopes that it treats"),
            "",
            [FieldSpec("slope", _("Slope"), holds="text")],
        ),
    ]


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
    item_of=item_of,
)
