"""Patterns for `${name:argument,option=value}`, shared by parsing and by completion."""

import re

RESOLVER_NAME = re.compile(r"\s*(\w[\w.-]*)\s*:")
OPTION_NAME = re.compile(r"\s*([A-Za-z_]\w*)\s*=")
BLANKS = re.compile(r"\s*")
# `${ref:path}` is the long form of the reference `${path}`.
REFERENCE_RESOLVER = "ref"
