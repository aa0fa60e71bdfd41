"""Values that differ from the catalogue's defaults, and their effect on the ratios."""
