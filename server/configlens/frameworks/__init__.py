"""Each tool's rules for its config files, a folder each. Other packages use `registry.py` alone."""
