"""Checking input against pydantic models, and reporting every fault with its path."""
