"""The intensities of one hazard, for the baseline or one variant: reading and bulk writing."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
from django.db.models import Q

from riskweb.exchange.parsing.cell_text import MAX_PAIRS_WRITTEN, CellText, validate_cell
from riskweb.formatting import decimal_mark
from riskweb.projects.models import Hazard, Intensity, Variant
from riskweb.projects.services.edit import Edit
from riskweb.projects.storage.bulk_insert import BATCH, batches
from riskweb.ui.value_text import cell_words
from simulations.site.risk.intensities import IntensityArrays
from simulations.site.schema import project as project_schema
from simulations.site.schema.choices import Shape
from simulations.site.schema.intensity_table import IntensityTable
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict
from simulations.validation.stored import from_stored

_Address = tuple[int, int]
_OPTIONS = ("spatial_probability", "event_width_m")


class CellChange(NamedTuple):
    """The text that the user entered for one cell."""

    object_id: int
    scenario_id: int
    text: str
    seen: str
    """The cell's text when the user began, which shows whether somebody has changed it since."""
    details: JsonDict | None = None
    """From Undo: the whole former cell, where its text does not show all of it."""


def is_condensed(cell: JsonDict | None) -> bool:
    """Whether a map gave the cell more than its text shows."""
    cell = cell or {}
    return "mapped_part" in cell or len(cell.get("magnitudes", ())) > MAX_PAIRS_WRITTEN


class IntensityGrid:
    """The objects × scenarios table of one hazard, in the baseline or in one variant."""

    def __init__(self, hazard: Hazard, variant: Variant | None) -> None:
        self.hazard, self.variant = hazard, variant
        self.scenarios = list(hazard.scenarios.all())
        self.text = CellText(
            from_stored(project_schema.Hazard, hazard.entry()).limits, cell_words(), decimal_mark()
        )

    def rows(self, only: Collection[int] | None = None) -> list[JsonDict]:
        """Each object with its cells' texts and the scenarios that are suspiciously mild."""
        objects = self._objects(only)
        current, baseline = self._cells(only)
        milder = self._milder(baseline | current)
        is_variant = self.variant is not None
        condensed = {
            address
            for address, (_, _, cell) in (baseline | current).items()
            if "magnitudes" in cell and is_condensed(cell)
        }

        def texts(cells: dict[_Address, Any], pk: int) -> list[str]:
            return [self.text.write(cells.get((pk, s.pk), (0, 0, None))[2]) for s in self.scenarios]

        return [
            {
                "pk": pk,
                "id": key,
                "name": details.get("name", ""),
                "type": type_id,
                "cells": texts(current, pk),
                "baseline": texts(baseline, pk) if is_variant else None,
                "milder": milder.get(pk, []),
                "condensed": [n for n, s in enumerate(self.scenarios) if (pk, s.pk) in condensed],
            }
            for pk, (key, details, type_id) in objects.items()
        ]

    def save(self, edit: Edit, changes: Sequence[CellChange]) -> dict[_Address, JsonDict | None]:
        """Write all changes or none, and return the former content of the cells that changed.

        A fault's place is its cell: (object id, scenario id).
        """
        touched = {change.object_id for change in changes}
        objects, (current, baseline) = self._objects(touched), self._cells(touched)
        shapes = {row.pk: row.shape for row in edit.project.objecttype_set.all()}
        periods = {scenario.pk: scenario.return_period for scenario in self.scenarios}
        faults: list[Fault] = []
        updates: dict[_Address, JsonDict | None] = {}
        for change in changes:
            address = (change.object_id, change.scenario_id)
            if change.object_id not in objects or change.scenario_id not in periods:
                faults.append(Fault("cell_gone", address))
                continue
            _, details, type_id = objects[change.object_id]
            stored = current.get(address, (0, 0, None))[2]
            try:
                cell = self._read(change, shapes[type_id], details.get("size_m2"))
            except InvalidInput as error:
                faults += [Fault(f.code, address, f.params) for f in error.faults]
                continue
            if self.text.write(cell) == self.text.write(stored):
                # The text does not show all that a map gave, so the cell is left as it is.
                continue
            if change.seen != (now := self.text.write(stored)):
                faults.append(
                    Fault("cell_changed_meanwhile", address, {"value": f'"{now}"', "text": now})
                )
            else:
                effective = stored or baseline.get(address, (0, 0, None))[2]
                updates[address] = (
                    cell if change.details else self._keeping_details(cell, effective)
                )
        if faults:
            raise InvalidInput(faults)
        if updates:
            self._write(current, updates)
            names = {address: (objects[address[0]][0], periods[address[1]]) for address in updates}
            before = {address: current[address][2] for address in updates if address in current}
            variant = self.variant.key if self.variant else None
            edit.log_cells(
                variant, self.hazard.key, _logged(before, names), _logged(updates, names)
            )
        return {address: current.get(address, (0, 0, None))[2] for address in updates}

    def _read(self, change: CellChange, shape: Shape, size_m2: float | None) -> JsonDict | None:
        if change.details:
            return validate_cell(change.details, shape, size_m2, self.text.limits)
        return self.text.read(change.text, shape, size_m2)

    def _keeping_details(self, cell: JsonDict | None, former: JsonDict | None) -> JsonDict | None:
        """The cell to store. If only its probability or width changed, a map's values stay."""
        if not (cell and former and is_condensed(former)):
            return cell
        entered, kept = (
            {k: v for k, v in side.items() if k not in _OPTIONS} for side in (cell, former)
        )
        if self.text.write(entered) != self.text.write(kept):
            return cell
        return kept | {key: cell[key] for key in _OPTIONS if key in cell}

    def _write(
        self, current: dict[_Address, Any], updates: dict[_Address, JsonDict | None]
    ) -> None:
        """Replace the rows, which is many times quicker than updating them one by one."""
        for batch in batches(current[address][0] for address in updates if address in current):
            Intensity.objects.filter(pk__in=batch).delete()
        Intensity.objects.bulk_create(
            (
                Intensity(
                    project_id=self.hazard.project_id,
                    site_object_id=address[0],
                    scenario_id=address[1],
                    variant_id=self.variant.pk if self.variant else None,
                    details=cell,
                    version=current.get(address, (0, 0))[1] + 1,
                )
                for address, cell in updates.items()
                if cell is not None
            ),
            batch_size=BATCH,
        )

    def _objects(self, only: Collection[int] | None) -> dict[int, tuple[str, JsonDict, int]]:
        rows = self.hazard.project.siteobject_set.filter(_among("pk", only))
        return {
            pk: (key, details, type_id)
            for pk, key, details, type_id in rows.values_list("pk", "key", "details", "type")
            if only is None or pk in only
        }

    def _cells(
        self, only: Collection[int] | None
    ) -> tuple[dict[_Address, Any], dict[_Address, Any]]:
        """The grid's own cells and the baseline's, each as (pk, version, details)."""
        by_variant: dict[int | None, dict[_Address, Any]] = defaultdict(dict)
        rows = Intensity.objects.filter(
            _among("site_object", only),
            Q(variant=None) | Q(variant=self.variant),
            scenario__in=self.scenarios,
        )
        columns = ("variant", "site_object", "scenario", "pk", "version", "details")
        for variant, item, scenario, *stored in rows.order_by().values_list(*columns):
            by_variant[variant][item, scenario] = stored
        return by_variant[self.variant.pk if self.variant else None], by_variant[None]

    def _milder(self, cells: dict[_Address, Any]) -> dict[int, list[int]]:
        """By object: the columns in which a more frequent scenario reaches further or harder."""
        column = {scenario.pk: index for index, scenario in enumerate(self.scenarios)}
        objects, scenarios = (
            np.array([(pk, column[s]) for pk, s in cells], np.intp).reshape(-1, 2).T
        )
        table = IntensityTable.from_entries([details for _, _, details in cells.values()])
        arrays = IntensityArrays.from_table(table, objects, scenarios, self.text.limits)
        milder = defaultdict(list)
        for item, index in zip(*arrays.milder_when_rarer(len(column)), strict=True):
            milder[int(item)].append(int(index))
        return milder


def _logged(cells: dict[_Address, Any], names: dict[_Address, tuple[str, float]]) -> list[JsonDict]:
    return [
        {"object": names[address][0], "return_period": names[address][1], **cell}
        for address, cell in cells.items()
        if cell is not None
    ]


def _among(field: str, only: Collection[int] | None) -> Q:
    """A filter for `field` in `only`, or no filter if that is None or long.

    A long list would exceed SQLite's limit on parameters; reading all rows is then as quick.
    """
    return Q() if only is None or len(only) > BATCH else Q(**{f"{field}__in": only})
