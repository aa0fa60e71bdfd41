"""Geometries, coordinate systems, and intensities read off maps."""
