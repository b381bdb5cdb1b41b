"""Readers that predict what Pydantic does with URLs, durations and other scalar types."""
