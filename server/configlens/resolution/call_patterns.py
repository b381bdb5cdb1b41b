"""The parts of `${name:argument,option=value}` that both parsers and completion match."""

import re

RESOLVER_NAME = re.compile(r"\s*(\w[\w.-]*)\s*:")
OPTION_NAME = re.compile(r"\s*([A-Za-z_]\w*)\s*=")
BLANKS = re.compile(r"\s*")
# `${ref:path}` is the long form of the reference `${path}`.
REFERENCE_RESOLVER = "ref"
