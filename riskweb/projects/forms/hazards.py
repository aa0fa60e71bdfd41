"""Hazards and their scenarios."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from riskweb.catalogue.entries import SpatialEntry
from riskweb.formatting import editable, significant
from riskweb.projects.editors.hazards import hazard_intensities, measured_intensities
from riskweb.projects.forms.base import RowForm
from riskweb.projects.models import Hazard, Scenario
from riskweb.ui import labels
from riskweb.ui.fields import CHOOSE, Choice, EntryField, Number, Percent, Text
from riskweb.ui.layout import under
from simulations.site.schema import project as project_schema
from simulations.site.schema.choices import MAIN_CLASSES
from simulations.site.schema.class_limits import DEFAULT_LIMITS
from simulations.site.schema.hazard_levels import DEFAULT_MATRICES
from simulations.validation.faults import Fault
from simulations.validation.paths import KeyPath, value_at
from simulations.validation.stored import from_stored

_MATRIX_ROWS = 4


class HazardForm(RowForm[Hazard]):
    def build_fields(self) -> None:
        self.naming_row(_("north cliff"))
        hint = _("Sources that act independently are separate hazards, even of one process.")
        former = self.project.hazard_set.filter(key=self.stored.get("id")).first()
        self.row(
            process=Choice(
                _("Process"),
                labels.PROCESSES,
                hint,
                blank=CHOOSE,
                needed=True,
                size="wide",
                refreshes=bool(former),
            )
        )
        if former and self.current("process") in labels.PROCESSES.keys() - {former.process}:
            self._process_change(former, self.current("process"))
        self.section(
            _("Moving mass"),
            _("Only for traffic whose impact method is side and front."),
            folded=True,
        )
        self.row(
            event_length_m=Number(_("Length"), _("Across the road."), unit="m", size="medium"),
            event_speed_kmh=Number(_("Speed"), unit="km/h", size="medium"),
        )
        self._limits()
        self._matrix()

    def _process_change(self, former: Hazard, process: str) -> None:
        if not (scenarios := list(former.scenarios.all())):
            return
        intro = _(
            "What was entered for “%(process)s” may not suit the new process. Check the class "
            "limits below too. Changes to objects count only for the process that they name."
        )
        self.section(_("Another process"), intro % {"process": labels.PROCESSES[former.process]})
        if hazard_intensities(former).exists():
            choices = self._intensity_choices(former, process)
            field = Choice(_("Intensities"), choices, blank=CHOOSE, size="full")
            self.row(existing_intensities=field)

        def listed(shares: Iterable[float]) -> str:
            return " / ".join(map(significant, shares))

        present = listed(scenario.details["spatial_probability"] for scenario in scenarios)
        choices = {"keep": _("Keep them: %(values)s") % {"values": present}}
        offered = [self.catalogue.scenario_defaults(process, s.return_period) for s in scenarios]
        if all(offered):
            values = listed(defaults["spatial_probability"]["value"] for defaults in offered)
            choices["catalogue"] = _("Take the catalogue's: %(values)s") % {"values": values}
        hint = _("Those of the scenarios. A cell's own spatial probability stays with the cell.")
        field = Choice(_("Spatial probability"), choices, hint, blank=CHOOSE, size="full")
        self.row(existing_spatial_probabilities=field)

    def _intensity_choices(self, former: Hazard, process: str) -> dict[str, str]:
        delete = {"delete": _("Delete them, in every variant too")}
        if not measured_intensities(former).exists():
            return {"keep": _("Keep their classes")} | delete
        old = from_stored(project_schema.Hazard, former.entry()).limits
        new = value_at(DEFAULT_LIMITS, (process, "unit"))
        units = {
            "old": value_at(old, ("unit",)) or "",
            "new": self.current("class_limits__unit") or new or "",
        }
        return {
            "keep_classes": _("Keep their classes, and drop the measured values"),
            "keep": _("Keep the measured values: 3 %(old)s becomes 3 %(new)s") % units,
        } | delete

    def _limits(self) -> None:
        usual = DEFAULT_LIMITS.get(self.current("process"))
        intro = _(
            "They turn a depth or an energy into a class. A value on a limit is medium. Left "
            "empty, they are canton Valais's or, for floods, Swiss practice, where there are any."
        )
        self.section(_("Class limits for measured intensities"), intro, folded=True)
        fields: dict[str, EntryField] = {
            "medium": Number(_("Medium from")),
            "high": Number(_("High above")),
            "floor": Number(_("Reached above")),
            "unit": Text(_("Unit"), size="narrow"),
        }
        for name, field in fields.items() if usual else ():
            field.show_default(getattr(usual, name))
        self.row(**under("class_limits", **fields))

    def _matrix(self) -> None:
        usual = DEFAULT_MATRICES.get(self.current("process"), [])
        intro = _(
            "The colour of each intensity, by return period. Anything rarer is residual. Rockfall "
            "starts with canton Solothurn's matrix; for other processes, enter your canton's."
        )
        self.section(_("Hazard-level matrix, for maps"), intro, folded=True)
        columns = self.stored.get("level_matrix") or [column.as_entry() for column in usual]
        self._drop_former_matrix()
        for index in range(max(_MATRIX_ROWS, len(columns))):
            fields: dict[str, EntryField] = {"up_to_years": Number(_("Up to"), unit=_("years"))}
            fields |= {
                c: Choice(
                    str(labels.CLASSES[c]).capitalize(), labels.LEVELS, blank="", size="narrow"
                )
                for c in MAIN_CLASSES
            }
            self.row(**under(f"level_matrix__{index}", **fields))
            for name, value in columns[index].items() if index < len(columns) else ():
                self.initial[f"level_matrix__{index}__{name}"] = fields[name].show(value)

    def _drop_former_matrix(self) -> None:
        """Drop the submitted matrix if it is just the default of the former process."""
        former = self.stored.get("process", "")
        if not self.is_bound or self.current("process") == former:
            return
        default = {
            f"level_matrix__{index}__{name}": editable(value) if name == "up_to_years" else value
            for index, column in enumerate(DEFAULT_MATRICES.get(former, []))
            for name, value in column.as_entry().items()
        }
        submitted = {k: v for k, v in self.data.items() if k.startswith("level_matrix__") and v}
        if submitted == default:
            self.data = {k: v for k, v in self.data.items() if k not in default}

    def read(self) -> tuple[dict[str, Any], list[Fault]]:
        entry, faults = super().read()
        if "class_limits" in entry and (usual := DEFAULT_LIMITS.get(entry.get("process", ""))):
            entry["class_limits"] = usual.as_entry() | entry["class_limits"]
        rows = entry.pop("level_matrix", {})
        matrix = [rows.get(str(index), {}) for index in range(max(map(int, rows), default=-1) + 1)]
        default = DEFAULT_MATRICES.get(entry.get("process", ""), [])
        if matrix and matrix != [column.as_entry() for column in default]:
            entry["level_matrix"] = matrix
        return entry, faults


class ScenarioForm(RowForm[Scenario]):
    def build_fields(self) -> None:
        process = self.target.hazard.process
        probability = Number(
            _("Spatial probability"),
            _("The share of the mapped zone that one event really hits."),
            unit="0–1",
            size="wide",
        )
        period_hint = (
            _("The years over which the damage builds up. One scenario is enough.")
            if process == "landslide_continuous"
            else _("Swiss intensity maps are made for 30, 100 and 300 years.")
        )
        self.row(
            return_period=Number(
                _("Return period"), period_hint, unit=_("years"), needed=True, size="medium"
            ),
            spatial_probability=probability,
        )
        known = {
            entry.return_period: entry.defaults.spatial_probability
            for entry in self.catalogue.table(SpatialEntry)
            if entry.process == process and entry.defaults.spatial_probability
        }
        if self.target.pk:
            stored = from_stored(project_schema.Scenario, self.stored)
            known.pop(stored.return_period, None)
            if kept := stored.defaults.spatial_probability:
                known[stored.return_period] = kept
        probability.needed, self.has_defaults = not known, bool(known)
        if known:
            probability.catalogue_note = _(
                "Left empty: the catalogue's value, %(values)s. %(source)s."
            ) % {
                "values": ", ".join(
                    _("%(value)s at %(years)s years")
                    % {"value": significant(default.value), "years": significant(years)}
                    for years, default in sorted(known.items())
                ),
                "source": "; ".join(dict.fromkeys(default.source for default in known.values())),
            }
        if not (self.target.pk and self.target.return_period in known):
            self.holes["spatial_probability"] = _(
                "Spatial probability, if it has none for this period"
            )
        self._failures()
        self.catalogue_section()

    def _failures(self) -> None:
        # An id can be any text, and so cannot be part of a field's name.
        self._variants = {f"fails_{row.pk}": row for row in self.project.variant_set.all()}
        if not self._variants:
            return
        intro = _(
            "In this share of the events, the variant has no effect: they do what they do today."
        )
        self.section(_("Probability that a variant fails"), intro, folded=True)
        fields = {name: Percent(str(row), size="column") for name, row in self._variants.items()}
        self.row(**fields)
        for name, row in self._variants.items():
            if stored := self.stored.get("failure_probability", {}).get(row.key):
                self.initial[name] = fields[name].show(stored)

    def read(self) -> tuple[dict[str, Any], list[Fault]]:
        entry, faults = super().read()
        shares = {row.key: entry.pop(name, None) for name, row in self._variants.items()}
        if failures := {
            key: share for key, share in shares.items() if isinstance(share, float) and share
        }:
            entry["failure_probability"] = failures
        return entry, faults

    def add_faults(self, faults: Iterable[Fault]) -> None:
        fields: dict[KeyPath, str] = {
            ("failure_probability", row.key): name for name, row in self._variants.items()
        }
        super().add_faults(
            replace(f, place=(fields[f.place],)) if f.place in fields else f for f in faults
        )
