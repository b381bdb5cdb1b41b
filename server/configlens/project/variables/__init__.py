"""Follows variables from env files, through configs and programs, to what reads them."""
