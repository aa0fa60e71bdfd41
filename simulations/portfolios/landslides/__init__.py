"""Shallow landslides after heavy rain, their hits and their cost (Nicolet 2017, chapter 8)."""

from simulations.portfolios.inputs import PortfolioChanges
from simulations.portfolios.landslides.inputs import LandslideInputs, faults
from simulations.portfolios.landslides.study import calculate
from simulations.study_kind import StudyKind

KIND = StudyKind(LandslideInputs, PortfolioChanges, calculate, faults)
