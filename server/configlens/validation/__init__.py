"""Coerces config values, validates them against a schema, and reports the findings."""
