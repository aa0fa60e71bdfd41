"""The large inputs of a study file. Each is held column by column, or made from a seed."""

from typing import Annotated

from pydantic import Field

from simulations.portfolios.data.encoding import MAX_VALUES, Numbers, Texts
from simulations.validation.schema import WHOLE, Name, Schema, Seed

MAX_BUILDINGS = 5_000_000
FARTHEST_M = 1e8

Metres = Annotated[float, Field(ge=-FARTHEST_M, le=FARTHEST_M)]


class Synthetic(Schema):
    """Invented data on a square in the middle of Switzerland."""

    seed: Seed
    size_km: Annotated[int, Field(ge=2, le=300), WHOLE]
    count: Annotated[int, Field(ge=1, le=MAX_BUILDINGS), WHOLE] = Field(
        1000, description="Of buildings."
    )
    peak: Annotated[float, Field(ge=0.1, le=1000)] = Field(
        1.0, description="A raster's highest value."
    )


class Dataset(Schema):
    """What all large inputs share: where they came from, and their coordinate system."""

    synthetic: Synthetic | None = Field(None, description="In place of all else.")
    file: Name | None = Field(None, description="What it was read from.")
    crs: Annotated[str, Field(max_length=5000)] | None = Field(
        None, description="In metres, and the same throughout a study."
    )


class Polygons(Schema):
    """Polygons, as the corners of one ring after another. Each has its outer ring first."""

    x: Numbers
    y: Numbers
    corners: Numbers = Field(description="Of each ring.")
    rings: Numbers = Field(description="Of each polygon.")
    row: Numbers = Field(description="Of each polygon: whose it is, counted from 0.")


class Buildings(Dataset):
    """A portfolio's buildings, with a list for each column."""

    id: Texts = None
    x: Numbers = None
    y: Numbers = None
    value: Numbers = None
    zone: Texts = Field(None, description="A hail zone, or a municipality.")
    group: Texts = Field(None, description="What a variant may be limited to.")
    built: Numbers = Field(None, description="The year.")
    footprints: Polygons | None = None


class Points(Dataset):
    x: Numbers = None
    y: Numbers = None


class Claims(Dataset):
    """The insurance claims from one storm, with a list for each column."""

    building: Texts = Field(None, description="Its id. Several claims of one are added up.")
    loss: Numbers = Field(None, description="Before any deductible or limit.")


class Areas(Dataset):
    """Named polygons, such as zones or lithologies."""

    name: Texts = None
    polygons: Polygons | None = None


class Grid(Dataset):
    """A raster of square cells, row by row from the north-west. An empty value is unknown."""

    west: Metres | None = None
    north: Metres | None = None
    cell_m: Annotated[float, Field(ge=0.1, le=100_000)] | None = None
    columns: Annotated[int, Field(ge=1, le=MAX_VALUES), WHOLE] | None = None
    values: Numbers = None
