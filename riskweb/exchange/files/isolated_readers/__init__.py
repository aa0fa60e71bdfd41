"""What runs inside the reader's process. Nothing else may import it."""
