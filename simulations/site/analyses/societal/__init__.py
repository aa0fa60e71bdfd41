"""Societal risk: how many die in one accident, risk aversion, and the cost of closures."""
