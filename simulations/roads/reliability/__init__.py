"""The yearly probability that a gallery or net fails (Straub and Schubert 2008)."""

from simulations.roads.reliability.inputs import ReliabilityChanges, ReliabilityInputs, faults
from simulations.roads.reliability.study import calculate
from simulations.study_kind import StudyKind

KIND = StudyKind(ReliabilityInputs, ReliabilityChanges, calculate, faults)
