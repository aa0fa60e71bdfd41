"""Template tags for a project's pages."""
