"""The implementation of `Host` that reads the real disk and downloads remote schemas."""
