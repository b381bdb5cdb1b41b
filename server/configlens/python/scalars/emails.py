"""Reads email addresses, with or without a name before them."""

import re
from contextlib import suppress
from dataclasses import dataclass

from configlens.python.scalars.text import require_unicode
from configlens.schema.python_keywords import RefusedValueError, ScalarReader
from configlens.syntax.tree import Atom

_MAX_LENGTH = 2_048
_BARE_NAME = re.compile(r"([-\w\s.!#$%&'*+/=?^`{|}~]*+)<(.+)>")
_QUOTED_NAME = re.compile(r'"((?s:.+))"\s*+<(.+)>')


@dataclass(frozen=True, slots=True)
class EmailReader(ScalarReader):
    keeps_name: bool = False

    @property
    def noun(self) -> str:
        return "an email address"

    @property
    def example(self) -> str:
        return "Name <name@example.com>" if self.keeps_name else "name@example.com"

    def read(self, data: Atom) -> Atom:
        written = self._normalise(require_unicode(data))
        if written == data:
            return written
        # Pydantic drops the quotes around a name, and then may not accept what it wrote.
        with suppress(RefusedValueError):
            if self._normalise(written) == written:
                return written
        return data

    def _normalise(self, text: str) -> str:
        # The library is slow to import, and most projects have no email field.
        from email_validator import validate_email

        if len(text) > _MAX_LENGTH:
            raise RefusedValueError("it is too long")
        name, address = _split_name(text.strip())
        try:
            email = validate_email(address, check_deliverability=False)
        except ValueError as error:
            raise RefusedValueError(_reason(address, str(error))) from None
        if not self.keeps_name:
            return email.normalized
        name = name or email.local_part
        return f'"{name}" <{email.normalized}>' if "@" in name else f"{name} <{email.normalized}>"


def _split_name(text: str) -> tuple[str, str]:
    if text.endswith(">"):
        if match := _QUOTED_NAME.fullmatch(text):
            return match[1], match[2].strip()
        if match := _BARE_NAME.fullmatch(text):
            return match[1].strip(), match[2].strip()
    return "", text


def _reason(address: str, message: str) -> str:
    """Return a reason in place of the library's message, which may quote the address."""
    if address.count("@") != 1:
        return "it must have exactly one @"
    if "." not in address.partition("@")[2]:
        return "the domain after its @ must have a dot"
    if "special-use" in message:
        return "its domain is a reserved one that cannot receive mail"
    return "write it like name@example.com"
