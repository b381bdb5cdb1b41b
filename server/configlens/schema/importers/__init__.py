"""Converts signatures, Python types and Elixir types to JSON Schema."""
