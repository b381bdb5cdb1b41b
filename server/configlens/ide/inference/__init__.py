"""Infers a JSON Schema from an existing config."""
