"""Finds templates such as `.env.example`, which replace the `.env` that a fresh clone lacks."""

import os
import re
from functools import lru_cache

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
# The template for an env file of any other name, such as `db.env`, has one of these added.
_TEMPLATE_SUFFIXES = (".example", ".sample", ".template", ".dist")
# Any env file with one of these words in its name is a template too, as `.env.example.prod` is.
_TEMPLATE_WORDS = frozenset(
    {"example", "sample", "template", "dist", "tpl", "tmpl", "j2", "jinja", "jinja2"}
)
_DUMMY_VALUE = re.compile(
    r"<[^<>]*>|\.{3,}|…|x{3,}|todo|tbd|(?:please)?[\W_]*(?:change|replace)[\W_]*(?:me|this|it)\S*"
    r"|/?path[-_/]to[-_/].*|your[-_ ].*|.*[-_ ]here|",
    re.IGNORECASE,
)


def template_beside(cache: Cache, env_file: str) -> str | None:
    """Return the template for `env_file`, if its folder has one."""
    folder, name = os.path.split(env_file)
    names = _TEMPLATE_NAMES if name == ".env" else [name + end for end in _TEMPLATE_SUFFIXES]
    candidates = (os.path.join(folder, template) for template in names)
    return next(filter(cache.is_file, candidates), None)


@lru_cache(maxsize=1_024)
def is_template(file: str) -> bool:
    name = os.path.basename(file).lower()
    words = re.split(r"[._-]", name)
    is_named_so = "env" in words and not _TEMPLATE_WORDS.isdisjoint(words)
    return is_named_so or name.endswith(_TEMPLATE_SUFFIXES)


def is_template_for(template: str, env_file: str) -> bool:
    folder, name = os.path.split(template)
    if os.path.join(folder, ".env") == env_file:
        return name.lower() in _TEMPLATE_NAMES
    return template in (env_file + suffix for suffix in _TEMPLATE_SUFFIXES)


def env_file_of(template: str) -> str | None:
    """Return the env file that a template is for, whether or not that exists."""
    candidates = os.path.join(os.path.dirname(template), ".env"), os.path.splitext(template)[0]
    return next((file for file in candidates if is_template_for(template, file)), None)


def is_dummy_value(value: str) -> bool:
    """Say whether a template's value is empty, or is a dummy such as `changeme`."""
    return _DUMMY_VALUE.fullmatch(value.strip()) is not None
