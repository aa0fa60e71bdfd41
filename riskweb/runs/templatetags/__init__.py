"""Template tags for background runs."""
