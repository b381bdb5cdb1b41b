"""The pipeline from the files of a config to its values and findings. It does no I/O itself."""
