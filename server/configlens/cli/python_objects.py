"""Imports the type that the user names. Nothing else on the command line runs a user's code."""

import importlib
import os
import sys
from contextlib import redirect_stdout
from typing import Any, get_origin

from configlens.core import file_names
from configlens.core.messages import escape_controls, near_miss, quote, shorten
from configlens.core.redaction import mask_secrets
from configlens.schema.importers.shapes import ConversionError


def import_object(target: str) -> Any:
    """Import the type that `package.module:Name` or `folder/module.py:Name` names."""
    module, _, name = target.rpartition(":")
    if not module or not name:
        raise ConversionError(f"{quote(target)} is not MODULE:NAME", "write app.settings:Settings")
    found = _import(module)
    for step in name.split("."):
        if not hasattr(found, step):
            meant = near_miss(step, dir(found))
            raise ConversionError(
                f"{escape_controls(module)} has no {quote(name)}",
                meant and f"did you mean {meant}?",
            )
        found = getattr(found, step)
    if not isinstance(found, type) and get_origin(found) is None:
        help = "name a Pydantic model, a dataclass or a TypedDict"
        raise ConversionError(f"{escape_controls(target)} is not a type", help)
    return found


def _import(module: str) -> Any:
    folder, name = "", module
    if module.endswith(".py"):
        folder, name = os.path.split(module.removesuffix(".py"))
    sys.path[:0] = dict.fromkeys([file_names.absolute(folder), file_names.absolute(os.curdir)])
    try:
        # Only the schema may reach standard output.
        with redirect_stdout(sys.stderr):
            return importlib.import_module(name)
    except (Exception, SystemExit) as error:
        reason = escape_controls(shorten(mask_secrets(str(error).partition("\n")[0]), 200))
        raise ConversionError(
            f"Cannot import {escape_controls(module)}: {type(error).__name__}: {reason}"
        ) from None
