"""What a study holds that is too large to show, in a sentence."""

import numpy as np
from django.utils.translation import gettext as _

from riskweb.exchange.issues import format_names
from riskweb.formatting import brief, significant
from riskweb.studies.datasets import raster_in
from riskweb.studies.layout import TableSpec
from simulations.geo.crs import read_crs
from simulations.portfolios.data.encoding import unpack_numbers, unpack_texts
from simulations.validation.paths import JsonDict


def count_rows(table: TableSpec, content: JsonDict | list[JsonDict] | None) -> int:
    """The number of a table's rows, hours or cells. Synthetic data store none."""
    if not isinstance(content, dict):
        return len(content or ())
    if table.type == "rain":
        return len(content.get("mm", ()))
    numbers = next(
        (content[key] for key in ("values", "x", "value", "loss") if key in content), None
    )
    return len(
        unpack_texts(content.get("name", [])) if numbers is None else unpack_numbers(numbers)
    )


def summarise_table(table: TableSpec, content: JsonDict, currency: str) -> str:
    """A few sentences on a dataset or a rain record: its size, totals and origin."""
    if table.type == "rain":
        return _rain_summary(content)
    if made := content.get("synthetic"):
        text = _("Synthetic, from seed %(seed)s, on a square of %(size_km)s km.") % made
        if table.is_raster:
            return f"{text} {_raster_summary(table, content)}"
        return f"{text} {_rows(made['count'])}" if "count" in made else text
    parts = [
        _raster_summary(table, content) if table.is_raster else _rows(count_rows(table, content))
    ]
    if amounts := content.get("value") or content.get("loss"):
        total = {"currency": currency, "amount": brief(float(unpack_numbers(amounts).sum()))}
        parts.append(_("In all %(currency)s %(amount)s.") % total)
    for key, column in table.columns.items():
        if key in ("zone", "group", "name") and key in content:
            names = list(filter(None, dict.fromkeys(unpack_texts(content[key]))))
            parts.append(f"{column.label}: {format_names(names, 8)}.")
    if "footprints" in content:
        parts.append(_("With footprints."))
    if crs := read_crs(content.get("crs")):
        parts.append(_("In %(crs)s.") % {"crs": crs.name})
    if "file" in content:
        parts.append(_("From “%(file)s”.") % content)
    return " ".join(parts)


def _rows(count: int) -> str:
    return _("Rows: %(count)s.") % {"count": significant(count)}


def _raster_summary(table: TableSpec, content: JsonDict) -> str:
    raster = raster_in(table, content)
    return _("%(columns)s by %(rows)s cells of %(cell)s m, with up to %(highest)s %(unit)s.") % {
        "columns": significant(raster.frame.columns),
        "rows": significant(raster.frame.rows),
        "cell": significant(raster.frame.cell_m),
        "highest": significant(float(np.nanmax(raster.values, initial=0)), 3),
        "unit": "cm" if table.type == "hail" else "mm",
    }


def _rain_summary(rain: JsonDict) -> str:
    hours = rain.get("mm") or []
    measured = [mm for mm in hours if mm is not None]
    return _(
        "%(hours)s hours from %(start)s, of which %(missing)s lack a measurement; %(mean)s mm a "
        "year."
    ) % {
        "hours": significant(len(hours)),
        "start": str(rain.get("start")).replace("T", " "),
        "missing": significant(len(hours) - len(measured)),
        "mean": significant(sum(measured) / max(len(measured), 1) * 24 * 365.25, 3),
    }
