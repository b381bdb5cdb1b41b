"""The edits that people make, as changes to a workload's text."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from tests.benchmarks.workloads import CONFIG, Workload

VALUE, VARIABLE = "A value changes", "A variable in `.env` changes"
SHARED_VALUE = "A value changes to which a tenth of the lines refer"
_CYCLE = """\
{0}one:
{0}  host: ${{..other.host}}
{0}  port: 1
{0}other:
{0}  host: ${{..one.host}}
{0}  port: 1
"""
_CYCLE_IN_LIST = "- name: one\n  database: ${.database}\n"


@dataclass(frozen=True)
class Change:
    """Replaces `removed` lines, from `line` on, with `text`."""

    line: int
    text: str
    removed: int = 1
    file: str = CONFIG
    # The number of errors that configlens must report in the config afterwards.
    errors: int = 0

    @property
    def arguments(self):
        return self.text, (self.line, 0), (self.line + self.removed, 0)


@dataclass(frozen=True)
class Edit:
    """One kind of edit. Each round's number makes a text that the server has not seen."""

    label: str
    # This gives the change that is timed.
    change: Callable[[int], Change]
    # This gives a change to make before it, which is not timed.
    before: Callable[[int], Change] | None = None
    # The config's text before the first round, if it is not the workload's own.
    text: str | None = None


def edits_of(workload: Workload) -> list[Edit]:
    rows, at = workload.text.splitlines(keepends=True), workload.edited
    key, _, _ = rows[at].partition(": ")
    indent = " " * (len(key) - len(key.lstrip("- ")))
    is_list = key.startswith("-")

    def valid(number):
        return Change(at, f"{rows[at].rstrip()}{number + 10_000}\n")

    def invalid(number):
        return Change(at, f"{key}: [{number}]\n", errors=1)

    def unfinished(number):
        return Change(at, f'{key}: "{number}\n', errors=1)

    def beside_cycle(number):
        return Change(at, valid(number).text, errors=1)

    def new_item(number):
        if is_list:
            return Change(at, f"- name: new_{number}\n", removed=0)
        return Change(at + 2, f"{indent}- tag{number}\n", removed=0)

    def variable(number):
        return Change(0, f"HOST_0=host{number + 10_000}\n", file=".env")

    tags = "" if is_list else f"{indent}tags:\n{indent}- first\n"
    cycle = _CYCLE_IN_LIST if is_list else _CYCLE.format(indent[2:])
    return [
        Edit(VALUE, valid),
        Edit("An error is added", invalid, before=valid),
        Edit("An error is removed", valid, before=invalid),
        Edit("A quote is left open", unfinished, before=valid),
        Edit(
            "A list gets an item", new_item, text="".join([*rows[: at + 1], tags, *rows[at + 1 :]])
        ),
        Edit("A line is added at the top", lambda number: Change(1, f"# {number}\n", removed=0)),
        Edit("A value changes beside a cycle", beside_cycle, text=workload.text + cycle),
        Edit(VARIABLE, variable),
        _shared_value(rows),
    ]


def _shared_value(rows: list[str]) -> Edit:
    """Change the first host, to which one value in every ten lines refers."""
    line = next(number for number, row in enumerate(rows) if "${env:HOST_0," in row)
    key, text = rows[line].partition(": ")[0], "".join(rows)
    if key == "host_0":
        text = re.sub(r"(?m)^(name_\d*[02468]): .*", r"\1: ${host_0}", text)
    elif "database" in key:
        text = re.sub(r"(can_\d*[13579]\n  database): .*", r"\1: ${can-networks[0].database}", text)
    else:
        path = "services." * rows[1].startswith("services:") + "service_0.host"
        text = text.replace("${.host}", f"${{{path}}}")
    return Edit(SHARED_VALUE, lambda number: Change(line, f"{key}: host{number}\n"), text=text)
