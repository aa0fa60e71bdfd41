"""Analyses that go beyond the ratio: sensitivity, break-even, choice, outlook, societal risk."""
