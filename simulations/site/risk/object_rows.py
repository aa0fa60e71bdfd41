"""Arrays with an element per object, as the rows of a result."""

from typing import Any

from simulations.arrays import Floats
from simulations.site.risk.consequences import ConsequenceType
from simulations.site.schema.project import Project
from simulations.validation.paths import JsonDict


def object_rows(
    project: Project, by_object: dict[ConsequenceType, Floats], value_of_life: float, **more: Any
) -> list[JsonDict]:
    columns = {
        "material": by_object["material"],
        "human": by_object["fatalities"] * value_of_life,
        "fatalities": by_object["fatalities"],
        "individual_risk": by_object["individual_risk"],
        **more,
    }
    keys = ["id", *columns]
    rows = zip(
        [o.id for o in project.objects], *(c.tolist() for c in columns.values()), strict=True
    )
    return [dict(zip(keys, row, strict=True)) for row in rows]
