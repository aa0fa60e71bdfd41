"""Deciding which readings replace a project's intensities, so that clipping creates no benefit.

A variant's map may be read before the baseline's. It therefore also records where it reaches
nothing, and which part of an object it covered. Those cells are checked again when the baseline's
map is read.
"""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from riskweb.exchange.importers.merge_state import MergeState, ScenarioKey
from riskweb.exchange.issues import file_issue, issues_for_ids
from riskweb.exchange.overlay.batches import Batch
from simulations.arrays import Floats
from simulations.site.schema.choices import CLASSES
from simulations.site.schema.intensity import Cell
from simulations.validation.faults import InvalidInput, format_number
from simulations.validation.paths import JsonDict
from simulations.validation.stored import from_stored

# An area measured in two coordinate systems differs by less than this.
_SIZE_TOLERANCE = 1.01
_NOT_REACHED = {"intensity": "none"}
_NO_PART = [0.0, 0.0, 0.0, 0.0]
"""The mapped part of an object that lies partly on cells of unknown intensity."""
# The most important first, each with the option that bears on it.
_WARNINGS = {
    "cleared_by_variant": "",
    "cleared_before": "",
    "shrunk_by_variant": "",
    "buildings_in_holes": "buffer_m",
    "outside_the_map": "",
    "on_cells_without_data": "nodata_means",
    "not_read_without_geometry": "",
    "partly_outside_kept": "",
    "variant_partly_mapped": "",
    "partly_outside_read": "",
    "buffer_used": "",
    "polygons_repaired": "",
    "still_stale": "",
}

_DEPEND_ON_THE_PERIMETER = (
    "cleared_by_variant",
    "shrunk_by_variant",
    "outside_the_map",
    "partly_outside_kept",
)


def _extent(cell: JsonDict | None) -> float:
    return sum((cell or {}).get("extent", {}).values())


def _is_reached(cell: JsonDict | None) -> bool:
    return bool(cell and from_stored(Cell, cell).amounts)


def _is_worse(new: JsonDict | None, old: JsonDict | None) -> bool:
    """Whether `new` is worse than `old` in some respect, and better in none.

    The respects are the magnitude, and the extent in each class together with the worse classes.
    """

    def reach(cell: JsonDict | None) -> Floats:
        amounts = from_stored(Cell, cell or {}).amounts
        by_class = np.cumsum([amounts.get(name, 0.0) for name in reversed(CLASSES)])
        return np.append(by_class, (cell or {}).get("magnitude", 0.0))

    return bool((reach(new) >= reach(old)).all() and (reach(new) > reach(old)).any())


def _spans(cell: JsonDict, other: JsonDict | None) -> bool:
    """Whether a cell's mapped part takes in the other's, which must have one."""
    if not (bounds := (other or {}).get("mapped_part")):
        return False
    slack = 1e-3 * max(bounds[2] - bounds[0], bounds[3] - bounds[1])
    beyond = (np.array(cell["mapped_part"]) - bounds) * (-1, -1, 1, 1)
    return bool((beyond >= -slack).all())


class IntensityMerger:
    """Writes a map's readings into the state, and collects the warnings about them."""

    def __init__(self, state: MergeState, scopes: list[ScenarioKey]) -> None:
        self.state, self._scopes = state, [scope.as_entry() for scope in scopes]
        self._warned: dict[str, dict[str, None]] = defaultdict(dict)
        self._reaches_any = False

    def warn(self, code: str, ids: Iterable[str]) -> None:
        self._warned[code].update(dict.fromkeys(ids))

    def may_be_reached_in_baseline(self, scope: ScenarioKey, key: str) -> bool:
        """Whether the baseline reaches the object, or has no intensities yet in that scenario."""
        baseline_cells = self.state.cells.get(scope._replace(variant=None))
        return not baseline_cells or _is_reached(baseline_cells.get(key))

    def merge(self, scope: ScenarioKey, batch: Batch, cells: dict[int, JsonDict]) -> None:
        """Stores one scenario's readings. `cells` has the objects reached, by batch index."""
        state, baseline = self.state, scope._replace(variant=None)
        self._reaches_any |= bool(cells)
        self.warn("outside_the_map", batch.ids[~batch.touching & ~batch.is_unknown])
        stored, baseline_cells = state.cells.get(scope, {}), state.cells.get(baseline, {})
        ids, is_whole = batch.ids.tolist(), batch.inside.tolist()
        for index in np.flatnonzero(batch.touching).tolist():
            key, cell = ids[index], cells.get(index)
            if not (
                is_whole[index]
                or self._may_replace(batch, index, cell, stored.get(key), baseline_cells.get(key))
            ):
                self.warn("partly_outside_kept", [key])
                continue
            if scope.variant is not None:
                self._warn_of_benefit(key, cell, baseline_cells.get(key))
                cell = cell or (None if batch.is_open[index] else _NOT_REACHED)
            if not is_whole[index]:
                self.warn("partly_outside_read", [key])
                bounds = batch.mapped_bounds(index) or (scope.variant and _NO_PART)
                cell = cell | {"mapped_part": bounds} if cell and bounds else cell
            if cell or key in stored:
                state.put_cell(
                    scope, key, self._within_size(key, cell) if cell and "extent" in cell else cell
                )
        if scope.variant is None and state.variants:
            self._recheck_variants(scope, {ids[index] for index in cells})

    def _warn_of_benefit(self, key: str, cell: JsonDict | None, baseline: JsonDict | None) -> None:
        """Warns if a variant's cell clears the baseline's, or has a smaller extent."""
        if not _is_reached(cell) and _is_reached(baseline):
            self.warn("cleared_by_variant", [key])
        elif 0 < _extent(cell) * _SIZE_TOLERANCE < _extent(baseline):
            self.warn("shrunk_by_variant", [key])

    def _recheck_variants(self, baseline: ScenarioKey, read: set[str]) -> None:
        """Drops a variant's partial cell if it covers less than the baseline's and is no worse."""
        state = self.state
        for variant in state.variants:
            scope = baseline._replace(variant=variant)
            for key, cell in list(state.cells.get(scope, {}).items()):
                is_partial = "mapped_part" in cell
                if key not in read or not (is_partial or cell.get("intensity") == "none"):
                    continue
                before = state.cell(baseline, key)
                if is_partial and not (_is_worse(cell, before) or _spans(cell, before)):
                    state.put_cell(scope, key, None)
                    self.warn("variant_partly_mapped", [key])
                elif not _is_reached(cell):
                    self.warn("cleared_before", [key])

    def _may_replace(
        self,
        batch: Batch,
        index: int,
        new: JsonDict | None,
        stored: JsonDict | None,
        baseline: JsonDict | None,
    ) -> bool:
        """Whether a reading of only a part of an object may replace its cell.

        A road may run past the edge of every map, so it is enough to cover the part that the
        baseline's map covered.
        """
        current, bounds = stored or baseline, (baseline or {}).get("mapped_part")
        return (
            not _is_reached(current)
            or _is_worse(new, current)
            or bool(bounds and batch.covers(index, bounds))
        )

    def mark_as_read(self, batch: Batch) -> None:
        """Records that the objects on the map were read, and warns of those still stale."""
        read = batch.ids[batch.touching].tolist()
        self.warn(
            "still_stale", [key for key in read if self.state.mark_as_read(key, self._scopes)]
        )

    def finish(self, is_perimeter_assumed: bool) -> None:
        """Adds the warnings to the state, or asks what no data means if that is still open."""
        if undecided := list(self._warned["nodata_meaning_needed"]):
            raise InvalidInput(issues_for_ids("nodata_meaning_needed", undecided, "nodata_means"))
        for code, option in _WARNINGS.items():
            self.state.notes += issues_for_ids(code, list(self._warned[code]), option)
        if is_perimeter_assumed and any(self._warned[code] for code in _DEPEND_ON_THE_PERIMETER):
            self.state.notes.append(file_issue("perimeter_assumed", "perimeter"))
        self.state.notes += [] if self._reaches_any else [file_issue("nothing_reached")]

    def _within_size(self, key: str, cell: JsonDict) -> JsonDict:
        """The cell, with an extent up to 1 % above the object's size scaled down to that size.

        A larger extent raises `InvalidInput`.
        """
        size, total = self.state.objects[key].get("size_m2"), sum(cell["extent"].values())
        if size is None or total <= size:
            return cell
        if total > size * _SIZE_TOLERANCE:
            fault = file_issue(
                "mapped_extent_exceeds_size",
                id=key,
                extent=format_number(total),
                size=format_number(size),
            )
            raise InvalidInput([fault])
        scaled = {
            "extent": {name: amount * size / total for name, amount in cell["extent"].items()}
        }
        if "magnitudes" in cell:
            return (
                cell
                | scaled
                | {"magnitudes": [[m, a * size / total] for m, a in cell["magnitudes"]]}
            )
        return cell | scaled
