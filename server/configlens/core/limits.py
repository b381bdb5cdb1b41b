"""The size limits that keep the analysis of any input fast. Exceeding one is a `limit` finding."""

FILE_BYTES = 10_000_000
# How deeply mappings and lists may be nested.
NESTING = 200
# The keys and values of a file, and the values that aliases and references may expand to.
NODES = 1_000_000
# The characters in one resolved string, and in all the strings of a config.
STRING_LENGTH = 10_000_000
TOTAL_STRING_LENGTH = 10 * STRING_LENGTH
PLACEHOLDER_NESTING = 10
PLACEHOLDERS_IN_VALUE = 100
PLACEHOLDER_LENGTH = 10_000
# How many references may lead one to the next.
REFERENCE_CHAIN = 100
# The time for matching a schema's regular expressions.
PATTERN_SECONDS = 1.0
FINDINGS_IN_FILE = 1_000
# The work budget of a config, in the units of `work_budget.py`.
REPEATED_WORK = 110_000_000
# Once this many documents of a file have exceeded a limit, the rest are not checked.
EXCEEDED_LIMITS_IN_FILE = 10
