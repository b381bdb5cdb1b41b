"""Reads Python source without running it: definitions, signatures, and models as schemas."""
