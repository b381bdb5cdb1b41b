"""These tests fail if a release of attrs or lsprotocol breaks or bypasses the patch."""

import subprocess
import sys

PATCH = "from configlens.lsp import attrs_patch; attrs_patch.import_lsp_types()\n"
DESCRIBE_TYPES = """
import attrs
from lsprotocol import converters, types

for name, cls in vars(types).items():
    if isinstance(cls, type) and attrs.has(cls):
        print(name, [(field.name, str(field.type), field.default) for field in attrs.fields(cls)])

converter = converters.get_converter()
place = {"line": 1, "character": 2}
message = {"range": {"start": place, "end": place}, "message": "text", "severity": 1}
first, second = (converter.structure(message, types.Diagnostic) for _ in range(2))
print(converter.unstructure(first), first == second, first == attrs.evolve(first, message=""))
"""


def output_of(program):
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_the_patch_reaches_the_types_and_is_then_undone():
    program = f"""
import attrs
define = attrs.define
{PATCH}
from lsprotocol import types
assert attrs.define is define
print(sum(getattr(cls, "__eq__", None) is attrs_patch._shared_eq for cls in vars(types).values()))
"""
    assert int(output_of(program)) > 500


def test_patched_types_have_the_same_fields_and_messages():
    assert output_of(PATCH + DESCRIBE_TYPES) == output_of(DESCRIBE_TYPES)


def test_the_types_are_imported_normally_if_attrs_rejects_the_patch():
    program = f"""
import attrs
define = attrs.define
attrs.define = lambda cls: define(cls)  # This version accepts none of the patch's options.
{PATCH}
from lsprotocol import types
assert types.Diagnostic.__eq__ is not attrs_patch._shared_eq
attrs.define = define
"""
    assert output_of(program + DESCRIBE_TYPES) == output_of(DESCRIBE_TYPES)
