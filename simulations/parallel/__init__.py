"""Splitting long calculations over threads and worker processes."""
