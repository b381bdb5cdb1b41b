"""`make conformance`: prints the figures, and fails if one is below what the manual states."""

import re
import sys
from pathlib import Path
from unittest import SkipTest

from tests.conformance import suites
from tests.support.required import MissingRequirementError

PAGE = Path(__file__).parents[2] / "docs/conformance.md"
SUITES = {
    "JSON Schema": suites.json_schema_suite,
    "SchemaStore": suites.schemastore_suite,
    "YAML": suites.yaml_suite,
    "TOML": suites.toml_suite,
}


def stated_figures(page):
    """Return the manual's table as `{suite: {check: (passed, total)}}`."""
    figures = {}
    rows = re.findall(r"^\| (.+?) \| (.+?) \| ([\d,]+) of ([\d,]+) \|", page, re.MULTILINE)
    for suite, check, *counts in rows:
        passed, total = (int(count.replace(",", "")) for count in counts)
        figures.setdefault(suite, {})[check] = passed, total
    return figures


def problem_with(score, stated):
    """Say why a score does not support the manual's figure, or return None if it does."""
    if stated is None:
        return "The manual states no figure for this check."
    passed, total = stated
    if not score.total or score.total < total:
        return f"Too few cases ran: the manual states {total:,}. Is the suite complete?"
    if score.passed * total < passed * score.total:
        return "\n    ".join(["Below the manual's figure:", *map(str, score.misses[:30])])
    return None


def report(suite, scores, stated):
    """Print the rows of one suite, and return whether they all support the manual."""
    holds = True
    for check, score in scores.items():
        print(f"| {suite} | {check} | {score.passed:,} of {score.total:,} |")
        if problem := problem_with(score, stated.get(check)):
            print(f"  {problem}")
            holds = False
    for check in sorted(stated.keys() - scores.keys()):
        print(f'Failed {suite}: the manual states a figure for "{check}", which was not measured')
        holds = False
    return holds


def main():
    stated, failed = stated_figures(PAGE.read_text("utf-8")), False
    for suite, run in SUITES.items():
        try:
            failed |= not report(suite, run(), stated.get(suite, {}))
        except SkipTest as reason:
            print(f"Skipped {suite}: {reason}")
        except MissingRequirementError as reason:
            print(f"Failed {suite}: {reason}")
            failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
