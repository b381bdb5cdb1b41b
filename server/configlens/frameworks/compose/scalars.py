"""Reads numbers, booleans, durations, byte sizes, hosts and commands as Compose does."""

import ipaddress
import re
from collections.abc import Sequence
from dataclasses import dataclass

from configlens.core.findings import Code
from configlens.core.messages import count, join, near_miss

_INTEGER = re.compile(r"[-+]?[0-9]{1,19}")
_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
_FLOAT = re.compile(r"[-+]?(?:[0-9]+(?:_[0-9]+)*\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?")
_BOOLEANS = {
    **dict.fromkeys(("true", "y", "yes", "on"), True),
    **dict.fromkeys(("false", "n", "no", "off"), False),
}
_SECONDS = {"ns": 1e-9, "us": 1e-6, "\u00b5s": 1e-6, "\u03bcs": 1e-6, "ms": 1e-3, "s": 1}
_SECONDS |= {"m": 60, "h": 3_600, "d": 86_400, "w": 604_800}
_DURATION_PART = re.compile(rf"({_DECIMAL})({'|'.join(_SECONDS)})")
_DURATION = re.compile(rf"[-+]?(?:0|(?:{_DURATION_PART.pattern})++)")
_BYTE_UNITS = "kmgtp"
_BYTE_SIZE = re.compile(
    rf"(?P<number>\+?{_DECIMAL}(?:e[-+]?[0-9]{{1,2}})?) ?(?:b|(?P<unit>[{_BYTE_UNITS}])(?:i?b)?)?",
    re.IGNORECASE,
)
_LARGEST_INTEGER = 2**63 - 1
_LONGEST_NUMBER = 100
_COMMAND_MARK = re.compile(r"""\$\(|[\\'"`();&|<>]""")
_CLOSERS = {"'": "'", '"': '"', "`": "`", "$(": ")"}


@dataclass
class InvalidValueError(Exception):
    """Says what is wrong with a text, and where in it. `help` never quotes the text."""

    help: str
    start: int = 0
    end: int | None = None
    code: Code = Code.COERCION_FAILED
    # False if `docker compose config` accepts the text, although it cannot work.
    is_refused: bool = True
    # The word that was probably meant in place of the range.
    meant: str | None = None


def read_integer(text: str) -> int:
    if not _INTEGER.fullmatch(text) or abs(int(text)) > _LARGEST_INTEGER:
        raise InvalidValueError("write a whole number, such as 3")
    return int(text)


def read_float(text: str) -> float:
    if len(text) > _LONGEST_NUMBER or not _FLOAT.fullmatch(text):
        raise InvalidValueError("write a number, such as 0.5")
    return float(text)


def read_boolean(text: str) -> bool:
    if text.lower() not in _BOOLEANS:
        meant = {"1": "true", "0": "false"}.get(text) or near_miss(text, ("true", "false"))
        raise InvalidValueError("write true or false", meant=meant)
    return _BOOLEANS[text.lower()]


def read_bytes(text: str) -> int:
    if _INTEGER.fullmatch(text):
        return read_integer(text)
    size = _BYTE_SIZE.fullmatch(text) if len(text) <= _LONGEST_NUMBER else None
    if size is None:
        raise InvalidValueError("write a number and one of b, k, m or g, such as 512m")
    power = _BYTE_UNITS.index(size["unit"].lower()) + 1 if size["unit"] else 0
    return int(float(size["number"]) * 1024**power)


def describe_bytes(text: str) -> str | None:
    size = read_bytes(text)
    return count(size, "byte") if size >= 0 else None


def describe_duration(text: str) -> str:
    if len(text) > _LONGEST_NUMBER or not _DURATION.fullmatch(text):
        raise InvalidValueError("write numbers with the units ms, s, m or h, such as 1m30s")
    seconds = sum(float(number) * _SECONDS[unit] for number, unit in _DURATION_PART.findall(text))
    if seconds * 1e9 > _LARGEST_INTEGER:
        raise InvalidValueError("a duration is at most 292 years", code=Code.CONSTRAINT)
    number = f"{-seconds if text.startswith('-') else seconds:,.9f}".rstrip("0").rstrip(".")
    return f"{number} second" if number == "1" else f"{number} seconds"


def check_choice(text: str, choices: Sequence[str], *, is_refused: bool = False) -> None:
    if text not in choices and (text or is_refused):
        meant = near_miss(text, choices)
        help = f'did you mean "{meant}"?' if meant else f"use {join(choices)}"
        raise InvalidValueError(help, code=Code.CONSTRAINT, is_refused=is_refused, meant=meant)


def check_count(text: str) -> None:
    if text.lower() != "all" and not _INTEGER.fullmatch(text):
        raise InvalidValueError("write a whole number, or all")


def check_file_mode(text: str) -> None:
    if not re.fullmatch(r"[-+]?[0-7]+", text):
        raise InvalidValueError("write an octal number, such as 0440")


def is_ip_address(text: str) -> bool:
    try:
        ipaddress.ip_address(text)
    except ValueError:
        return False
    return "%" not in text


def check_ip_address(text: str) -> None:
    if not is_ip_address(text):
        raise InvalidValueError("write an IP address, such as 127.0.0.1")


def check_host_address(text: str, start: int = 0) -> None:
    """Check what an extra host resolves to, which is the text from `start` on."""
    for address in text[start:].split(","):
        if address != "host-gateway" and not is_ip_address(address.strip("[]").partition("%")[0]):
            meant = near_miss(address, ["host-gateway"])
            help = "the address must be an IP address or host-gateway"
            raise InvalidValueError(
                help, start, start + len(address), is_refused=False, meant=meant
            )
        start += len(address) + 1


def check_extra_host(text: str) -> None:
    name, separator, _ = text.partition("=" if "=" in text else ":")
    if not name or not separator or ":" in name:
        raise InvalidValueError("write a name and an address, such as db=10.0.0.1")
    check_host_address(text, len(name) + 1)


def check_command(text: str) -> None:
    """Check the quoting of a command that Compose splits into words. No shell is involved."""
    opening: re.Match[str] | None = None
    position = 0
    while mark := _COMMAND_MARK.search(text, position):
        found, position, inside = mark.group(), mark.end(), opening.group() if opening else ""
        if found == "\\" and inside != "'":
            position += 1
            if position > len(text):
                raise InvalidValueError("nothing follows this backslash", mark.start(), mark.end())
        elif inside:
            opening = None if found == _CLOSERS[inside] else opening
        elif found in _CLOSERS:
            opening = mark
        elif found in "()":
            raise InvalidValueError("put a parenthesis inside quotes", mark.start(), mark.end())
        else:
            # Compose reads no further than a shell operator.
            return
    if opening:
        help = f"this is never closed: add {_CLOSERS[opening.group()]}"
        raise InvalidValueError(help, opening.start(), opening.end())
