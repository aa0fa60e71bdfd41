"""How many die in one accident, and what the ratio leaves out."""
