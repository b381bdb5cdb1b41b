"""The ways of writing placeholders, a folder each. Other packages use `registry.py` alone."""
