"""What sinkholes cost a portfolio in a year (Nicolet 2017, chapter 7)."""

from simulations.portfolios.inputs import PortfolioChanges
from simulations.portfolios.sinkholes.inputs import SinkholeInputs, faults
from simulations.portfolios.sinkholes.study import calculate
from simulations.study_kind import StudyKind

KIND = StudyKind(SinkholeInputs, PortfolioChanges, calculate, faults)
