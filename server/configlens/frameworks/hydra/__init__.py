"""Hydra projects: composes their configs, and checks them against the code that they name."""
