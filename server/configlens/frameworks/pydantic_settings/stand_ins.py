"""Recognises the values that a person or another tool replaces before the class gets them."""

import re

# In a template, a value with one of these is to be filled in. So is one that is only a comment.
_MARKED = re.compile(r"<[^<>@]*>|\{\{.*\}\}|^#|^\[[A-Za-z][\w -]*\]$")
# These are the encrypted values of SOPS and dotenvx, and references into a store of secrets.
_SEALED = re.compile(r"ENC\[AES\w+,|encrypted:[\w+/]{20}|op://|ref\+\w+://|vault:\S+#")
# A shell, Compose or a deployment script expands these, though python-dotenv does not.
_SUBSTITUTED = re.compile(r"\$[A-Za-z_(]|\{\{.*\}\}|^(?:%\w+%|__\w+__|@\w+@|#\{\w+\}#?)$")
_INFORMAL = re.compile(
    r"xxx|\*\*|\?\?|\.\.\.|…|\{[A-Za-z_][\w -]*\}|:port\b|^\w+(?: ?[|/] ?\w+| or \w+)+$"
    r"|^(?:your|placeholder|(?:insert|enter|fill|put|paste|set|my)[-_ ])",
    re.IGNORECASE,
)
_WORD = re.compile(r"[a-z0-9]+")
# Nobody writes a stand-in this long, and searching a long text takes time.
_LONGEST = 1_000


def holds_stand_in(text: str) -> bool:
    """Say whether a part of a template's value is surely to be filled in, as `<host>` is."""
    return len(text) <= _LONGEST and _MARKED.search(text) is not None


def is_sealed(text: str) -> bool:
    """Say whether a tool decrypts or fetches the real value as it starts the application."""
    return _SEALED.match(text) is not None


def may_be_substituted(text: str) -> bool:
    """Say whether a program that loads the file for the class may replace a part of the value."""
    return len(text) <= _LONGEST and _SUBSTITUTED.search(text) is not None


def may_be_stand_in(name: str, text: str) -> bool:
    """Say whether a template's value describes what to write, as `ADMIN_ID=admin_id` does.

    Such a value may also be meant as it is, so this only excuses one that does not fit its field.
    """
    if len(text) > _LONGEST:
        return False
    words = _WORD.findall(text.lower())
    repeats_name = bool(words) and words[-1].isalpha() and words[-1] in _WORD.findall(name.lower())
    is_phrase = re.fullmatch(r"[\w -]+", text) is not None
    return (repeats_name and is_phrase) or may_be_substituted(text) or bool(_INFORMAL.search(text))
