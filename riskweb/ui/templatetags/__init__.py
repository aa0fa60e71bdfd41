"""Template filters and tags that every page can use."""
