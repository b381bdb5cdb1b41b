"""The patch that lets Pydantic read `typing.TypedDict` on Python 3.11, and its fallback."""

import sys
from dataclasses import dataclass
from importlib import import_module
from typing import TypedDict

import pytest
from pydantic import PydanticUserError, TypeAdapter

from configlens.schema.importers import pydantic_patch
from configlens.schema.importers.python_types import PythonType
from configlens.schema.importers.shapes import ConversionError

needs_patch = pytest.mark.skipif(sys.version_info >= (3, 12), reason="only 3.11 is patched")


class Server(TypedDict):
    port: int


@dataclass
class Plain:
    port: int


def test_pydantic_still_has_the_private_flag():
    module = import_module(pydantic_patch._PRIVATE_MODULE)
    assert getattr(module, pydantic_patch._PRIVATE_FLAG) is (sys.version_info >= (3, 12))


@needs_patch
def test_the_patch_works_and_is_undone_even_after_an_error():
    assert PythonType(Server).schema["required"] == ["port"]
    with pytest.raises(KeyError), pydantic_patch.allow_typing_typed_dict():
        raise KeyError
    # If Pydantic stops refusing this, the patch is no longer needed.
    with pytest.raises(PydanticUserError, match="typing_extensions"):
        TypeAdapter(Server)


@needs_patch
@pytest.mark.parametrize("constant", ["_PRIVATE_MODULE", "_PRIVATE_FLAG"])
def test_without_the_flag_only_a_typed_dict_fails_and_says_what_to_do(monkeypatch, constant):
    monkeypatch.setattr(pydantic_patch, constant, "renamed_by_pydantic")
    assert PythonType(Plain).schema["required"] == ["port"]
    with pytest.raises(ConversionError, match=r"use `typing_extensions\.TypedDict`"):
        PythonType(Server)
