"""Risk at one site, and whether protection against it is worth its cost.

The names below are public. Everything else in this package may change between releases.
"""

from simulations.site.loading import load_project
from simulations.site.result import assess
from simulations.site.schema.project import Project
from simulations.validation.faults import Fault, InvalidInput

__all__ = ["Fault", "InvalidInput", "Project", "assess", "load_project"]
