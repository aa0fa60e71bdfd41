"""Arrays with an element per object, as the rows of a result."""

from collections.abc import Iterator

from simulations.arrays import Flags, Floats
from simulations.site.result_types import ObjectMeans, ObjectRisk
from simulations.site.risk.consequences import ConsequenceType
from simulations.site.risk.point_estimate import SituationArrays
from simulations.site.schema.project import Project


def object_means(
    project: Project, by_object: dict[ConsequenceType, Floats], value_of_life: float
) -> list[ObjectMeans]:
    """Each object's yearly losses, from arrays of shape (objects,)."""
    return [
        {
            "id": key,
            "material": material,
            "human": deaths * value_of_life,
            "fatalities": deaths,
            "individual_risk": individual,
        }
        for key, material, deaths, individual in _losses(project, by_object)
    ]


def object_risks(project: Project, risk: SituationArrays, above_limit: Flags) -> list[ObjectRisk]:
    """Each object's yearly losses in the point estimate, with how it is judged."""
    value_of_life = project.settings.value_of_life
    flags = risk.has_people, above_limit & risk.has_people, *~risk.not_assessed.T
    rows = zip(_losses(project, risk.by_object), *(flag.tolist() for flag in flags), strict=True)
    return [
        {
            "id": key,
            "material": material,
            "human": deaths * value_of_life,
            "fatalities": deaths,
            "individual_risk": individual,
            "has_people": people,
            "above_limit": above,
            "damage_assessed": damage,
            "deaths_assessed": lethality,
        }
        for (key, material, deaths, individual), people, above, damage, lethality in rows
    ]


def _losses(
    project: Project, by_object: dict[ConsequenceType, Floats]
) -> Iterator[tuple[str, float, float, float]]:
    return zip(
        [item.id for item in project.objects],
        by_object["material"].tolist(),
        by_object["fatalities"].tolist(),
        by_object["individual_risk"].tolist(),
        strict=True,
    )
