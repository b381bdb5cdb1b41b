"""The resolvers that turn text into something else: `json`, `yaml`, `split`, `csv`, `base64`."""

import base64
import csv
import io
import json
import math
import re
from collections.abc import Iterator
from typing import Any, NoReturn

from configlens.core import limits
from configlens.core.findings import Code
from configlens.core.messages import count
from configlens.resolution.embedded_text import YAML_COST, parse_embedded_text, parsing_cost
from configlens.resolution.resolver import Answer, CallError, Request, Resolver
from configlens.syntax import formats
from configlens.syntax.json_file import json_depth

# The characters with Unicode's White_Space property. `str.strip()` without an argument would also
# remove the separators U+001C to U+001F.
_SPACE = "".join(filter(str.isspace, map(chr, range(0x3001)))).replace("\x1c\x1d\x1e\x1f", "")
_SURROGATE = re.compile("[\ud800-\udfff]")
_WHOLE_NUMBER = re.compile(r"\+?[0-9]{1,19}")


def _json(request: Request) -> Answer:
    text = request.argument
    if not text.strip():
        raise CallError("The text is not JSON: it is empty")
    if text.startswith("\ufeff"):
        raise CallError("The text is not JSON: it starts with a byte order mark")
    data = _load_json(text)
    for atom in _atoms(data):
        if isinstance(atom, float) and not math.isfinite(atom):
            raise CallError("A number in the JSON is too large")
        if isinstance(atom, str) and _SURROGATE.search(atom):
            raise CallError("A string in the JSON holds half of a surrogate pair")
    return Answer(data)


def _load_json(text: str) -> Any:
    def reject(_: str) -> NoReturn:
        raise ValueError

    try:
        if sum(map(text.count, ",:[{")) < limits.NODES and json_depth(text) <= limits.NESTING:
            return json.loads(text, parse_constant=reject)
    except ValueError:
        pass
    # Our own parser is slower, but it enforces the limits and can explain an error.
    return parse_embedded_text(text, formats.JSON)


def _atoms(data: Any) -> Iterator[object]:
    """Yield every scalar and every key in the data."""
    stack = [data]
    while stack:
        match stack.pop():
            case dict(entries):
                stack += (*entries, *entries.values())
            case list(items):
                stack += items
            case atom:
                yield atom


def _yaml(request: Request) -> Answer:
    return Answer(parse_embedded_text(request.argument, formats.YAML))


def _split(request: Request) -> Answer:
    limit = request.options.get("limit", str(limits.NODES))
    if not _WHOLE_NUMBER.fullmatch(limit):
        raise CallError("limit must be a whole number", option="limit")
    items = request.argument.split(_delimiter(request), min(int(limit), limits.NODES))
    _check_value_limit(len(items))
    if request.flag("trim", True):
        items = [item.strip(_SPACE) for item in items]
    return Answer([item for item in items if item] if request.flag("skip_empty", False) else items)


def _csv(request: Request) -> Answer:
    delimiter = _delimiter(request)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise CallError("delim must be one character", option="delim")
    text = request.argument.removeprefix("\ufeff")
    try:
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
        rows = [row for row in reader if row]
    except csv.Error:
        raise CallError("A field of the CSV is too long") from None
    _check_value_limit(len(rows) + sum(map(len, rows)))
    if request.flag("trim", False):
        rows = [[cell.strip(_SPACE) for cell in row] for row in rows]
    for number, row in enumerate(rows, start=1):
        if len(row) != len(rows[0]):
            found = count(len(row), "field")
            raise CallError(
                f"Row {number} of the CSV has {found}, but the first has {len(rows[0])}"
            )
    if not request.flag("header", True):
        return Answer(rows)
    return Answer([dict(zip(rows[0], row, strict=True)) for row in rows[1:]])


def _base64(request: Request) -> Answer:
    text = request.argument.strip(_SPACE)
    if len(text.split()) > 1:
        raise CallError("The text is not base64: it holds a space or a line end", "join its lines")
    try:
        data = base64.b64decode(text, validate=True)
    except ValueError:
        data = None
    # Python accepts extra padding and stray bits in the last character. Encoding again detects
    # them.
    if data is None or base64.b64encode(data).decode("ascii") != text:
        raise CallError("The text is not base64", "check its characters and its = padding")
    try:
        return Answer(data.decode("utf-8"))
    except UnicodeDecodeError:
        raise CallError("The decoded bytes are not UTF-8 text") from None


def _check_value_limit(values: int) -> None:
    if values >= limits.NODES:
        raise CallError(f"The text holds more than {limits.NODES:,} values", code=Code.LIMIT)


def _delimiter(request: Request) -> str:
    delimiter = request.options.get("delim", ",")
    if not delimiter:
        raise CallError("delim is empty", "write a space as delim=' '", option="delim")
    return delimiter


_JSON_COST = parsing_cost(10, 700)
_SPLITTING_COST = parsing_cost(10, 30)

_DELIM_DESCRIPTION = "What separates the items (default: a comma)"

JSON = Resolver("Text parsed as JSON", "text", _json, cost=_JSON_COST, requires_text=True)
YAML = Resolver("Text parsed as YAML", "text", _yaml, cost=YAML_COST, requires_text=True)
BASE64 = Resolver("Text decoded from base64", "text", _base64, cost=len, requires_text=True)
SPLIT = Resolver(
    "Text split into a list of strings",
    "text",
    _split,
    {
        "delim": _DELIM_DESCRIPTION,
        "trim": "Strip the space around each item (default: true)",
        "skip_empty": "Drop empty items (default: false)",
        "limit": "The maximum number of splits",
    },
    cost=_SPLITTING_COST,
    requires_text=True,
)
CSV = Resolver(
    "Text parsed as rows of CSV",
    "text",
    _csv,
    {
        "header": "The first row names the fields (default: true)",
        "delim": _DELIM_DESCRIPTION,
        "trim": "Strip the space around each field (default: false)",
    },
    cost=_SPLITTING_COST,
    requires_text=True,
)
