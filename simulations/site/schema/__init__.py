"""The keys, types and bounds of the project file, as pydantic models."""
