"""The published models for roads and insurance portfolios, each ending in a benefit/cost ratio.

The names below are public. Everything else in this package, and all of `simulations.roads` and
`simulations.portfolios`, may change between releases.
"""

from simulations.studies.loading import load_study
from simulations.studies.result import run_study
from simulations.studies.schema import Study
from simulations.validation.faults import Fault, InvalidInput

__all__ = ["Fault", "InvalidInput", "Study", "load_study", "run_study"]
