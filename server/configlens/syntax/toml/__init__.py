"""Parses TOML 1.1. tomli reads each statement, and this package adds positions and joins them."""
