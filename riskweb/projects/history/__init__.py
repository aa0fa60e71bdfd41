"""A project's change log, and the differences between two of its states."""
