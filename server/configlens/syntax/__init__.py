"""Parses YAML, JSON, dotenv and TOML into a tree with source positions. Parsing never raises."""
