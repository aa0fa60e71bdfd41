"""Opening a file: its type, its size limits, and the reader for each format."""
