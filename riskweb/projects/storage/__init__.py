"""Reading and writing a project's database rows in bulk."""
