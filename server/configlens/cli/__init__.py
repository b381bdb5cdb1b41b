"""The `configlens` command line: a module for each command and for each report format."""
