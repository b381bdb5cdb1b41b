"""One folder for each tool's config rules. Other packages import only `registry.py`."""
