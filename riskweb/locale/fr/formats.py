"""Keeps Django from writing a decimal comma in this language."""

# Templates put bare numbers only into attributes. Figures for people go through our own filters.
DECIMAL_SEPARATOR = "."
