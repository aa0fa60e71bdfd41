"""Merging the objects, intensities and datasets of a file into a project or a study."""
