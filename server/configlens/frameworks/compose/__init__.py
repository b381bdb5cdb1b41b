"""Docker Compose files, read by the rules of `docker compose config`."""
