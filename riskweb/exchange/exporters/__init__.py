"""Writing tables and layers for users to download."""
