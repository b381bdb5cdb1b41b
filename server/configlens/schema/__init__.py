"""Loads JSON Schema documents and compiles them to a graph of rules."""
