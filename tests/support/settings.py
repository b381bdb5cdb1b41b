"""Writes a small project with a settings class, for use with the fixtures of `fixture.py`."""

import textwrap

IMPORTS = (
    "import enum, os; from pathlib import Path; from typing import Annotated, Literal; "
    "from pydantic import *; from pydantic_settings import *"
)


def project(files, body, options='env_file=".env"', before="", after="", name="app/settings.py"):
    """Return a fixture with `files`, and with a class `Settings` whose fields are `body`."""
    source = [
        IMPORTS,
        textwrap.dedent(before).strip("\n"),
        "class Settings(BaseSettings):",
        f"    model_config = SettingsConfigDict({options})",
        textwrap.indent(textwrap.dedent(body).strip("\n"), "    "),
        textwrap.dedent(after).strip("\n"),
    ]
    first = files if files.startswith("#- ") else f"#- .env\n{files}"
    return "\n".join((first, "#- pyproject.toml", f"#- {name}", *filter(None, source)))
