"""Submitting a report to an agency, and deciding on it."""
