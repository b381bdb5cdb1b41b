"""Hydra projects, whose files are checked one by one without being composed."""
