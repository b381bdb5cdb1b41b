"""The dialect of shells and Compose files, which writes `${PORT:-80}`."""
