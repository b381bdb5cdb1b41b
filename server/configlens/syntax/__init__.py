"""Text to a located tree: YAML, JSON and dotenv. Parsing never raises."""
