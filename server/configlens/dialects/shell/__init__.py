"""The dialect of Unix shells and Docker Compose files: `$PORT` and `${PORT:-80}`."""
