"""The point estimate, from a project as arrays to yearly risk and cost."""
