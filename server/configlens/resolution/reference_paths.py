"""Turns the text of a reference into a path, and explains a path that leads nowhere."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

from configlens.core.messages import count, escape_controls, near_miss, quote, shorten
from configlens.core.paths import Path, Step, format_path, name_path, parse_path


@dataclass(frozen=True, slots=True)
class DeadEnd:
    """The result of looking up a path that does not exist."""

    # The longest prefix of the path that exists.
    reached: Path
    # The keys at `reached` if it is a mapping, or its length if it is a list.
    keys: Collection[str] | None = None
    length: int | None = None
    # The whole path exists, but its value is a null, which counts as missing.
    is_null: bool = False


def absolute_path(path_text: str, scope: Path) -> Path | None:
    """Return the absolute path for a reference written at `scope`, or None if it is invalid.

    `.x` is a sibling of the value at `scope`, and each further dot goes up one mapping. A list does
    not count as a level, and going up from the root stays at the root.
    """
    relative = path_text.lstrip(".")
    base: Path = scope if relative != path_text else ()
    for _ in range(len(path_text) - len(relative)):
        while base and isinstance(base[-1], int):
            base = base[:-1]
        base = base[:-1]
    steps = _parse_steps(relative)
    return None if steps is None else (*base, *steps)


@lru_cache(maxsize=4_096)
def _parse_steps(written: str) -> Path | None:
    return parse_path(".".join(filter(None, written.split("."))).replace(".[", "["))


def describe_dead_end(
    path_text: str, path: Path, end: DeadEnd, variable_syntax: str | None = None
) -> tuple[str, str, str | None]:
    """Return the message, the help and the corrected reference, if any, for a path not found.

    The correction keeps the style of `path_text`, relative or absolute. If the path is in a
    placeholder, pass `HelpPhrases.variable` as `variable_syntax`, so that a name in capitals can be
    suggested as a variable.
    """
    resolved = format_path(path)
    named = (
        quote(path_text)
        if path_text == resolved
        else f"{quote(path_text)} ({shorten(name_path(path))})"
    )
    if end.is_null:
        return f"The reference {named} is null", "give it a value, or add default=…", None
    message = f"The reference {named} names nothing"
    step: Step = path[len(end.reached)]
    where = name_path(end.reached)
    if end.length is not None:
        if isinstance(step, str) and step.isdigit() and step.isascii():
            return (
                message,
                f"write an index as [{step}]",
                path_text.replace(f".{step}", f"[{step}]", 1),
            )
        return message, f"{where} is a list of {count(end.length, 'item')}", None
    if end.keys is None:
        return message, f"{where} is a single value, with nothing inside it", None
    if isinstance(step, int):
        return message, f"{where} is a mapping, not a list", None
    if suggestion := near_miss(step, end.keys):
        before, _, after = path_text.rpartition(step)
        corrected = before + suggestion + after
        return message, f"did you mean {quote(corrected)}?", corrected
    if variable_syntax and len(path) == 1 and step.isupper():
        return (
            message,
            f"for a variable, write ${{{variable_syntax.format(escape_controls(step))}}}",
            variable_syntax.format(step),
        )
    return message, f"{where} has no key {quote(step)}", None
