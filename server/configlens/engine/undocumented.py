"""Says which variables a folder's templates mention, and reports one that they lack."""

import glob
import os
import re

from configlens.core.findings import Code, Finding, Fix, Related, Severity
from configlens.core.messages import escape_controls, shorten
from configlens.core.redaction import mask_secrets
from configlens.core.spans import Span, span_in
from configlens.core.text import SourceText, line_end_of
from configlens.engine.cache import Cache
from configlens.engine.env_templates import is_template

# A variable that is commented out is documented too.
_MENTION = re.compile(r"(?m)^[\ufeff \t#]*+(?:export[ \t]++)?+([\w.-]++)[ \t]*+(?:[=:]|$)")
_WRITABLE_NAME = re.compile(r"[A-Za-z_][\w.-]*", re.ASCII)
_COMMENT_WIDTH = 200


def documented_names(cache: Cache, template: str) -> frozenset[str] | None:
    """Return the names in all the templates beside this one, or None if one cannot be read."""
    folder = os.path.dirname(template)

    def compute() -> frozenset[str] | None:
        patterns = (os.path.join(glob.escape(folder), name) for name in ("*env*", ".*env*"))
        beside = (file for pattern in patterns for file in cache.glob(pattern) if is_template(file))
        texts = list(filter(None, map(cache.read, dict.fromkeys((template, *beside)))))
        if not texts or any(text.unreadable for text in texts):
            return None
        lines = "\n".join(text.content for text in texts).replace("\r", "\n")
        return frozenset(_MENTION.findall(lines))

    return cache.get_stable(("documented variables", template), compute)


def undocumented_finding(
    name: str, reader: str, at: Span, template: SourceText, description: str | None
) -> Finding:
    """Report a variable that `reader` needs. The fix adds its name, and never a value."""
    file, shown = escape_controls(os.path.basename(template.file)), escape_controls(name)
    content, line_end = template.content, line_end_of(template.content)
    lines = [*comment_lines(description), f"{name}="]
    lead = line_end if content.removeprefix("\ufeff") and content[-1] not in "\r\n" else ""
    end = span_in(template, len(content), len(content))
    fix = Fix(f"Add {shown} to {file}", end, lead + "".join(line + line_end for line in lines))
    related = (
        () if at.file == template.file else (Related(span_in(template, 0, 0), "the template"),)
    )
    return Finding(
        Code.ENV_UNDOCUMENTED,
        f"{shown} is missing from {file}, and {reader} needs it",
        at,
        Severity.WARNING,
        help=f"add {shown}= there, so that a fresh clone knows to set it",
        related=related,
        fix=fix if is_writable_name(name) else None,
    )


def comment_lines(description: str | None) -> list[str]:
    """Return a description's first paragraph as a comment for an env file."""
    summary = summary_of(description)
    return [f"# {summary}"] if summary else []


def summary_of(description: str | None) -> str | None:
    """Return a description's first paragraph on one line, with any secret masked."""
    words = re.split(r"\n\s*\n", (description or "").strip())[0].split()
    return escape_controls(shorten(mask_secrets(" ".join(words)), _COMMENT_WIDTH)) or None


def is_writable_name(name: str) -> bool:
    """Say whether both python-dotenv and Compose read a name in an env file as it is."""
    return _WRITABLE_NAME.fullmatch(name) is not None
