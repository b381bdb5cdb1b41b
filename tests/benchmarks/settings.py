"""Times an env file in a large Python repository, with and without a settings class."""

import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median

from tests.benchmarks.measuring import Session, timed

PYTHON_FILES = 5_000
FIELDS = 200
STARTS, EDITS = 5, 30
KINDS = (
    ("int = Field(1, ge=0)", "8080"),
    ("str", "text"),
    ("bool = False", "1"),
    ("Literal['a', 'b'] = 'a'", "b"),
    ("list[str] = []", '["a","b"]'),
    ("HttpUrl | None = None", "https://example.com/a"),
    ("SecretStr", "example"),
    ("float = 0.5", "1.5"),
)
HEADER = """\
from typing import Literal
from pydantic import Field, HttpUrl, SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict

class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_file=".env")
"""
METHOD = "    def step_@(self, settings):\n        return self.run(settings, @)\n\n"
MODULE = "class Thing#(Base):\n" + "".join(METHOD.replace("@", str(n)) for n in range(12))
# This config does not depend on Python, so nothing about it should wait for the search.
OTHER = "other/config.yaml"


def write(folder: Path, count: int, *, python_files: int, has_class: bool) -> Path:
    """Write `count` variables, and if `has_class` a field for each."""
    variables = "".join(f"FIELD_{n}={KINDS[n % len(KINDS)][1]}\n" for n in range(count))
    texts = {".env": variables, ".git/HEAD": "", "pyproject.toml": "", OTHER: "a: ${env:FIELD_1}\n"}
    for number in range(python_files - has_class):
        classes = (MODULE.replace("#", f"{number}_{index}") for index in range(5))
        texts[f"app/part{number // 25}/module{number}.py"] = "".join(classes)
    if has_class:
        fields = (f"    field_{n}: {KINDS[n % len(KINDS)][0]}\n" for n in range(count))
        texts["app/settings.py"] = HEADER + "".join(fields)
    for name, text in texts.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def figures(folder: Path, command: Sequence[str | Path], scale: int) -> Iterator[tuple[str, str]]:
    fields, files = FIELDS * scale, PYTHON_FILES * scale
    bare = write(folder / "bare", fields, python_files=0, has_class=False)
    classless = write(folder / "classless", fields, python_files=files, has_class=False)
    full = write(folder / "full", fields, python_files=files, has_class=True)
    # A file is read again for as long as its time stamp is too recent to be trusted.
    time.sleep(3)
    places = (bare, ".env"), (full, ".env"), (classless, ".env"), (bare, OTHER), (classless, OTHER)
    rounds = [[_start(project, command, name) for project, name in places] for _ in range(STARTS)]
    alone, with_class, no_class, other_alone, other = map(median, zip(*rounds, strict=True))
    for label, took, without in (
        ("`.env`", with_class, alone),
        ("`.env`, with no class among the Python files", no_class, alone),
        ("another config, with no class among the Python files", other, other_alone),
    ):
        result = f"{took:,.0f} ms, against {without:,.0f} without Python"
        yield f"Settings: first diagnostics of {label}", result
    with Session(full, command) as session:
        session.open(OTHER)
        session.settled(OTHER)
        session.open(".env")
        hovers = []
        while session.uri(".env") not in session.diagnostics:
            hovers.append(timed(session.hover, OTHER, 0, 0))
            time.sleep(0.01)
        label = "Settings: hover on another file during the search"
        yield label, f"{median(hovers):.0f} ms, at worst {max(hovers):.0f}"
        session.close(OTHER)
        time.sleep(1)
        edits = [_edit(session, number) for number in range(EDITS)]
        yield "Settings: an edit of `.env` adds or removes an error", f"{median(edits):.1f} ms"
        yield "Settings: the server's peak memory", f"{session.megabytes('VmHWM'):.0f} MB"
    real = [sys.executable, "-c", "import app.settings as s; s.Settings()"]
    runs = [timed(lambda: subprocess.run(real, cwd=full, check=True)) for _ in range(STARTS)]
    yield "Making that class with pydantic-settings, in a new process", f"{median(runs):,.0f} ms"


def _start(folder: Path, command: Sequence[str | Path], name: str) -> float:
    began = time.perf_counter()
    with Session(folder, command) as session:
        session.open(name)
        session.settled(name)
        return (time.perf_counter() - began) * 1000


def _edit(session: Session, number: int) -> float:
    has_error = number % 2 == 0

    def edit() -> None:
        session.edit(".env", f"FIELD_0={number}{'x' * has_error}\n", (0, 0), (1, 0))
        session.settled(".env", ["coercion-failed"] * has_error)

    time.sleep(0.02)
    return timed(edit)
