"""The user's answers about one file. What is left unset is worked out, or asked for."""

from collections.abc import Container
from typing import Annotated, Any, Literal, Self

from pydantic import Field

from simulations.validation.schema import Positive, Schema

SKIP = "skip"
"""As the meaning of a code: leave out the rows or polygons that have it."""

_Text = Annotated[str, Field(max_length=5000, pattern=r"^[^\x00]*$")]


class Options(Schema):
    sheet: _Text | None = None
    encoding: _Text | None = None
    decimal: Literal["point", "comma"] | None = None
    columns: dict[str, _Text] = Field(default_factory=dict)
    """Field → column; an empty name says that no column holds the field."""
    fixed: dict[str, _Text] = Field(default_factory=dict)
    """Field → value for the rows that give none."""
    codes: dict[_Text, _Text] = Field(default_factory=dict)
    """What the file writes → the class, type or return period that it means."""
    units: dict[str, _Text] = Field(
        default_factory=dict,
        description="Field → the unit that its numbers are in, whatever the file says: kCHF, mph.",
    )
    unit: _Text | None = Field(
        None, description="The unit of a raster, or of all measured intensities: cm, ft, Pa."
    )
    ignore: list[_Text] = Field(
        default_factory=list, description="Columns that bear on no number, and need no question."
    )
    where: dict[_Text, Annotated[list[_Text], Field(min_length=1)]] = Field(
        default_factory=dict, description="Column → the values of the rows or polygons to read."
    )
    hidden_rows: Literal["keep", "skip"] | None = None
    skip_rows: list[int] = Field(default_factory=list)
    keep_rows: list[int] = Field(default_factory=list)
    values: Literal["measured", "codes"] | None = None

    hazard: _Text | None = None
    variant: _Text | None = None
    return_period: Positive | None = None

    crs: _Text | None = None
    swap_axes: bool = False
    join_routes: bool = True

    band: Annotated[int, Field(ge=1, le=10_000)] | None = None
    nodata: _Text | None = None
    nodata_means: Literal["unreached", "unknown"] | None = None
    buffer_m: Annotated[float, Field(ge=0, le=100)] = 0.0

    def without(self, fields: Container[str], header: Container[str] | None = None) -> Self:
        """A copy less the answers about `fields`, and about columns that are not in `header`.

        It lets one set of options serve several files.
        """
        update: dict[str, Any] = {
            key: {field: text for field, text in getattr(self, key).items() if field not in fields}
            for key in ("columns", "fixed", "units")
        }
        if header is not None:
            update["ignore"] = [name for name in self.ignore if name in header]
            update["where"] = {name: kept for name, kept in self.where.items() if name in header}
        return self.model_copy(update=update)
