"""Riskweb's calculations. No Django, no files, no plotting."""

__version__ = "0.2.0"
"""The engine's own, not the release's. A corrected result raises it: see `corrections`."""
