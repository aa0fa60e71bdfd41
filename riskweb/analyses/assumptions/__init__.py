"""Pages that add, edit and delete the entries of a project's lists of assumptions."""
