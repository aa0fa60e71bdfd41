"""Keeping a server running: probes, the status page, outages, backups."""

from riskweb.operations.messages import MESSAGES as _OWN_MESSAGES
from simulations.validation.messages import register as _register

_register(_OWN_MESSAGES)
