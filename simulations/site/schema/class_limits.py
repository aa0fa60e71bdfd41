"""From a measured intensity, such as a depth or an energy, to its class."""

from collections.abc import Iterator

import numpy as np

from simulations.arrays import Floats, Indices
from simulations.site.schema.choices import CLASS_INDEX, IntensityClass, Process
from simulations.validation.faults import Fault
from simulations.validation.schema import Amount, Name, Positive, Schema

NOT_REACHED = -1


class ClassLimits(Schema):
    """The measured intensities that divide low from medium, and medium from high.

    A value on either limit is medium. At or below the floor, nothing is reached.
    """

    medium: Positive
    high: Positive
    floor: Amount = 0.0
    unit: Name | None = None

    def class_of(self, magnitude: float) -> IntensityClass | None:
        """The class of one magnitude, or None at or below the floor."""
        if magnitude <= self.floor:
            return None
        return "low" if magnitude < self.medium else "high" if magnitude > self.high else "medium"

    def classes(self, magnitudes: Floats) -> Indices:
        """Each magnitude's position in `CLASSES`, or `NOT_REACHED`.

        >>> ClassLimits(medium=30, high=300).classes(np.array([0, 29, 30, 300, 301])).tolist()
        [-1, 1, 3, 3, 5]
        """
        return np.select(
            [~(magnitudes > self.floor), magnitudes < self.medium, magnitudes > self.high],
            [NOT_REACHED, CLASS_INDEX["low"], CLASS_INDEX["high"]],
            CLASS_INDEX["medium"],
        )

    def faults(self) -> Iterator[Fault]:
        if self.medium and self.high and self.high <= self.medium:
            yield Fault("limits_must_rise", ("high",))
        if self.medium and self.floor and self.floor >= self.medium:
            yield Fault("limits_must_rise", ("floor",))


# The flood limits are Swiss practice, and the others those of the canton of Valais.
DEFAULT_LIMITS: dict[Process, ClassLimits] = {
    "rockfall": ClassLimits(medium=30, high=300, unit="kJ"),
    "flood_static": ClassLimits(medium=0.5, high=2, unit="m"),
    "flood_dynamic": ClassLimits(medium=0.5, high=2, unit="m or m²/s"),
    "landslide_continuous": ClassLimits(medium=2, high=10, unit="cm/a"),
    "shallow_landslide": ClassLimits(medium=0.5, high=2, unit="m"),
    "avalanche": ClassLimits(medium=3, high=30, unit="kPa"),
}
