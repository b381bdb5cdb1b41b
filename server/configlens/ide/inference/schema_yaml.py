"""Writes a schema as YAML, in the style that a person would use."""

import re
from collections.abc import Iterator
from typing import Any

from configlens.resolution.display import yaml_scalar

_KEYWORD = re.compile(r"\$[a-zA-Z]+")


def schema_yaml(schema: Any) -> str:
    return "".join(f"{line}\n" for line in _lines(schema))


def _lines(data: Any) -> Iterator[str]:
    if not _is_block(data):
        yield _inline(data)
    elif isinstance(data, list):
        for item in data:
            first, *rest = _lines(item)
            yield from (f"- {first}", *(f"  {line}" for line in rest))
    else:
        for key, value in data.items():
            name = key if _KEYWORD.fullmatch(key) else yaml_scalar(key)
            yield f"{name}:" if _is_block(value) else f"{name}: {_inline(value)}"
            yield from (f"  {line}" for line in _lines(value)) if _is_block(value) else ()


def _is_block(data: Any) -> bool:
    if isinstance(data, list):
        return any(isinstance(item, dict | list) or ":" in str(item) for item in data)
    return isinstance(data, dict) and bool(data)


def _inline(data: Any) -> str:
    return f"[{', '.join(map(yaml_scalar, data))}]" if isinstance(data, list) else yaml_scalar(data)
