"""Risk curves of road slopes that fail in heavy rain (Kohashi et al.)."""

from simulations.roads.rainfall.inputs import RainfallChanges, RainfallInputs
from simulations.roads.rainfall.rules import change_faults, faults
from simulations.roads.rainfall.study import calculate
from simulations.study_kind import StudyKind

KIND = StudyKind(RainfallInputs, RainfallChanges, calculate, faults, change_faults)
