"""Finds templates such as `.env.example`, which replace the `.env` that a fresh clone lacks."""

import os
import re

from configlens.engine.cache import Cache

# Where a folder has several, the first of these is used.
_TEMPLATE_NAMES = (
    ".env.example",
    ".env.sample",
    ".env.template",
    ".env.dist",
    "env.example",
    "example.env",
    "env.sample",
    "sample.env",
    "env.template",
    "template.env",
    ".env-example",
    ".env-sample",
    ".env_example",
    ".env_sample",
)
_DUMMY_VALUE = re.compile(
    r"<[^<>]*>|\.{3,}|…|x{3,}|todo|tbd|(?:please)?[\W_]*(?:change|replace)[\W_]*(?:me|this|it)\S*"
    r"|your[-_ ].*|.*[-_ ]here|",
    re.IGNORECASE,
)


def template_beside(cache: Cache, env_file: str) -> str | None:
    """Return the template in the folder of `env_file`, if there is one."""
    candidates = (os.path.join(os.path.dirname(env_file), name) for name in _TEMPLATE_NAMES)
    return next(filter(cache.is_file, candidates), None)


def is_template(file: str) -> bool:
    return os.path.basename(file).lower() in _TEMPLATE_NAMES


def is_dummy_value(value: str) -> bool:
    """Say whether a template's value is empty, or is a dummy such as `changeme`."""
    return _DUMMY_VALUE.fullmatch(value.strip()) is not None
