"""Settings classes of pydantic-settings, with the env files and data files that they read."""
