"""A generated set of storms, calibrated to the hazard map, and its losses (section 9.3.3)."""

from simulations.portfolios.hail.event_set.inputs import EventSetInputs, faults
from simulations.portfolios.hail.event_set.study import calculate
from simulations.portfolios.inputs import PortfolioChanges
from simulations.study_kind import StudyKind

KIND = StudyKind(EventSetInputs, PortfolioChanges, calculate, faults)
