"""The path that a reference names, and what to say when nothing is there."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

from configlens.core.messages import count, escape_controls, near_miss, quote, shorten
from configlens.core.paths import Path, Step, format_path, name_path, parse_path


@dataclass(frozen=True, slots=True)
class DeadEnd:
    """A path leads no further than `reached`, where there are these keys or this many items."""

    reached: Path
    keys: Collection[str] | None = None
    length: int | None = None
    is_null: bool = False


def absolute_path(typed: str, scope: Path) -> Path | None:
    """`.x` is beside the value at `scope`, and each further dot is a mapping up.

    A list is not a level, and the root is its own parent. None if `typed` is no path.
    """
    relative = typed.lstrip(".")
    base: Path = scope if relative != typed else ()
    for _ in range(len(typed) - len(relative)):
        while base and isinstance(base[-1], int):
            base = base[:-1]
        base = base[:-1]
    steps = _steps(relative)
    return None if steps is None else (*base, *steps)


@lru_cache(maxsize=4_096)
def _steps(written: str) -> Path | None:
    return parse_path(".".join(filter(None, written.split("."))).replace(".[", "["))


def describe_dead_end(
    typed: str, path: Path, end: DeadEnd, variable: str | None = None
) -> tuple[str, str, str | None]:
    """A message, a help, and the path that was probably meant, written in the same way.

    `variable` is how a placeholder names one, if the path stands in a placeholder.
    """
    resolved = format_path(path)
    named = quote(typed) if typed == resolved else f"{quote(typed)} ({shorten(name_path(path))})"
    if end.is_null:
        return f"The reference {named} is null", "give it a value, or add default=…", None
    message = f"The reference {named} names nothing"
    step: Step = path[len(end.reached)]
    where = name_path(end.reached)
    if end.length is not None:
        if isinstance(step, str) and step.isdigit() and step.isascii():
            return message, f"write an index as [{step}]", typed.replace(f".{step}", f"[{step}]", 1)
        return message, f"{where} is a list of {count(end.length, 'item')}", None
    if end.keys is None:
        return message, f"{where} is a single value, with nothing inside it", None
    if isinstance(step, int):
        return message, f"{where} is a mapping, not a list", None
    if meant := near_miss(step, end.keys):
        before, _, after = typed.rpartition(step)
        corrected = before + meant + after
        return message, f"did you mean {quote(corrected)}?", corrected
    if variable and len(path) == 1 and step.isupper():
        return (
            message,
            f"for a variable, write ${{{variable.format(escape_controls(step))}}}",
            variable.format(step),
        )
    return message, f"{where} has no key {quote(step)}", None
