"""Five models of what a region's buildings lose (Nicolet 2017, chapters 7 to 9)."""

from simulations.portfolios.messages import MESSAGES as _OWN_MESSAGES
from simulations.validation.messages import register as _register

_register(_OWN_MESSAGES)
