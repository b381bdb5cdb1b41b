"""The placeholder syntaxes, one in each folder. Other packages import only `registry.py`."""
