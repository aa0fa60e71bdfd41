"""The Riskweb application: pages, storage, background runs and the command line."""

__version__ = "0.1.0"
"""The release's. The engine has its own, `simulations.__version__`."""
