"""Template tags for the analyses."""
