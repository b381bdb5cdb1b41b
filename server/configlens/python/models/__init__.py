"""Describes Pydantic models, dataclasses and TypedDicts, and turns them into schemas."""
