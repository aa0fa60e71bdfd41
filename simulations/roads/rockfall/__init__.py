"""Deaths from rockfall along a road (Jaboyedoff et al., after Hungr et al.)."""

from simulations.roads.rockfall.inputs import RockfallChanges, RockfallInputs, faults
from simulations.roads.rockfall.study import calculate
from simulations.study_kind import StudyKind

KIND = StudyKind(RockfallInputs, RockfallChanges, calculate, faults)
