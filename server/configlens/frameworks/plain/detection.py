"""The dialect that a file's own text points to."""

import re
from dataclasses import replace

from configlens.core.text import SourceText
from configlens.engine.cache import Cache
from configlens.engine.settings import Settings
from configlens.frameworks.hydra.detection import part_of
from configlens.resolution.context import Completeness
from configlens.syntax import formats
from configlens.syntax.formats import format_of

OMEGACONF_CALL = re.compile(r"\$\{(?<!\\\$\{)[ \t]*oc\.[\w.]+[ \t]*:")
_COMMENT_START = re.compile(r"(?:^|\s)#")
_HOLOCONF_CALL = re.compile(r"\$\{\s*(?:env|file|ref|ssm):")
_SHELL = re.compile(r"\$\{\w+:?[-?+]|\$\{[A-Z_][A-Z0-9_]*\}|\$[A-Z_][A-Z0-9_]")


def recognised(cache: Cache, texts: list[SourceText], settings: Settings) -> Settings:
    """The settings, with what the layers show of OmegaConf and Hydra where nothing else says."""
    texts = [each for each in texts if (format_of(each.file) or formats.YAML) is formats.YAML]
    dialect = settings.dialect or ("omegaconf" if any(map(calls_omegaconf, texts)) else None)
    if not texts or dialect not in (None, "omegaconf"):
        return settings
    if dialect is None and any(_HOLOCONF_CALL.search(each.content) for each in texts):
        return settings
    part = part_of(cache, texts[0].file, texts[0].content, must_be_sure=dialect is None)
    return replace(
        settings,
        dialect=dialect if part is Completeness.COMPLETE else "omegaconf",
        completeness=part,
    )


def calls_omegaconf(text: SourceText) -> bool:
    """Outside comments."""
    content = text.content
    calls = (match.start() for match in OMEGACONF_CALL.finditer(content))
    return any(
        not _COMMENT_START.search(content[content.rfind("\n", 0, at) + 1 : at]) for at in calls
    )


def modeline_for(content: str) -> tuple[str, str | None]:
    """The comment that would have the text checked, and the dialect that it names."""
    is_shell = _SHELL.search(content) and not _HOLOCONF_CALL.search(content)
    dialect = "omegaconf" if OMEGACONF_CALL.search(content) else "shell" if is_shell else None
    return "# configlens:" + (f" dialect={dialect}" if dialect else ""), dialect
