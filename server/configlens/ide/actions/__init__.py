"""Code actions: quick fixes and refactorings. The entry point is `collect.py`."""
