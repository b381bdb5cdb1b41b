"""Masks the secrets in text that the application's own code wrote.

A config value becomes text only in `resolution/display.py`. A `repr` or an exception's message
is text already, so it is wrapped as a value here and takes the same route.
"""

from configlens.core.redaction import REDACTED, secret_ranges
from configlens.resolution.display import export, show_text
from configlens.resolution.values import Secrecy, Value
from configlens.runtime.arguments import NOWHERE

_MESSAGE_WIDTH = 300


def masked_repr(data: object, *, is_secret: bool) -> str:
    """Return `repr(data)` with its secret parts masked, or only the mask if it is a secret."""
    if is_secret:
        return str(export(Value(None, NOWHERE, secrecy=Secrecy.DECLARED)))
    # A string is masked before `repr` escapes its quotes and line breaks.
    masked = export(Value(data, NOWHERE)) if isinstance(data, str) else data
    return str(export(Value(repr(masked), NOWHERE)))


def masked_message(message: str, *, may_quote: Value | None = None) -> str:
    """Make an exception's message safe to show: one short line, with its secret parts masked.

    Any secret in the value `may_quote` is masked too, wherever the message repeats it.
    """
    for secret in sorted(_secrets_in(may_quote) if may_quote else (), key=len, reverse=True):
        message = message.replace(secret, REDACTED).replace(repr(secret)[1:-1], REDACTED)
    return show_text(Value(message, NOWHERE), _MESSAGE_WIDTH)


def _secrets_in(root: Value) -> list[str]:
    """Return the secrets in a value, whole or inside a string, only to search for them."""
    scalars = [(str(value.data), value) for _, value in root.walk() if not value.is_collection]
    secrets = [text for text, value in scalars if value.is_secret and text]
    return secrets + [text[start:end] for text, _ in scalars for start, end in secret_ranges(text)]
