"""Completion: suggests what may be typed at the cursor. The entry point is `complete.py`."""
