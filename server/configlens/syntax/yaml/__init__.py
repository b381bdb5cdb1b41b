"""The YAML parser: incremental, and tolerant of broken lines."""
