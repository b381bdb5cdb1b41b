"""Maps Elixir's built-in types to shapes, and lists the types that cannot be converted."""

from typing import Any

from configlens.schema.importers.shapes import Shape

ANY = Shape("any")


def _shapes(kind: str, names: str, **keywords: Any) -> dict[str, Shape]:
    return dict.fromkeys(names.split(), Shape(kind, keywords=keywords))


BUILT_IN = {
    **_shapes("string", "String.t binary nonempty_binary bitstring iodata Path.t"),
    # JSON Schema's `time` and `date-time` need a zone, which these two lack.
    **_shapes("string", "Time.t NaiveDateTime.t"),
    **_shapes("string", "DateTime.t", format="date-time"),
    **_shapes("string", "Date.t", format="date"),
    **_shapes("int", "integer"),
    **_shapes("int", "non_neg_integer", minimum=0),
    **_shapes("int", "pos_integer", minimum=1),
    **_shapes("int", "neg_integer", maximum=-1),
    **_shapes("int", "byte arity", minimum=0, maximum=255),
    **_shapes("int", ":inet.port_number", minimum=0, maximum=65535),
    **_shapes("int", "timeout", minimum=-1, description="Milliseconds, or -1 for no limit"),
    **_shapes("float", "float number"),
    **_shapes("bool", "boolean"),
    **_shapes("keyword", "atom module node"),
    **_shapes("map", "map struct keyword Keyword.t"),
    **_shapes("any", "any term dynamic var"),
    **dict.fromkeys(("list", "nonempty_list"), Shape("list", ANY)),
}

_NO_DATA = "it cannot be written as data"
_NO_JSON = "JSON has no such type"
TUPLE = (_NO_JSON, "convert it to a list or a map")
FUNCTION = (_NO_DATA, "a function has no place in a signature")
# Each unsupported type has a reason and advice on what to do instead.
UNSUPPORTED = {
    **dict.fromkeys(("pid", "reference", "identifier"), (_NO_DATA, "use a string identifier")),
    "port": (_NO_DATA, "avoid it in a signature"),
    **dict.fromkeys(("fun", "function"), FUNCTION),
    "MapSet.t": (_NO_JSON, "convert it to a list"),
    **dict.fromkeys(("tuple", "mfa"), TUPLE),
}
