"""Times an edit of a `.env` that Compose, settings classes and many configs all read."""

import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median

from tests.benchmarks.measuring import Session, timed

VARIABLES, FILES, EDITS = 500, 200, 20
FIELDS_IN_CLASS = 20
HEADER = "from pydantic_settings import BaseSettings\n\nclass Settings(BaseSettings):\n"


def write(folder: Path, scale: int) -> Path:
    """Write a project in which two fifths of the variables reach a class, and the rest a config."""
    names = [f"VALUE_{number}" for number in range(VARIABLES * scale)]
    services = len(names) * 2 // 5 // FIELDS_IN_CLASS
    texts = {
        ".git/HEAD": "",
        ".env": "".join(f"{name}=1\n" for name in names),
        ".env.example": "".join(f"{name}=\n" for name in names),
        "compose.yaml": "services:\n",
        "config/schema.yaml": "additionalProperties: {type: integer}\n",
    }
    for service in range(services):
        own = names[service * FIELDS_IN_CLASS :][:FIELDS_IN_CLASS]
        texts["compose.yaml"] += f"  app{service}:\n    build: app{service}\n    environment:\n"
        texts["compose.yaml"] += "".join(f"      APP_{name}: ${{{name}}}\n" for name in own)
        texts[f"app{service}/Dockerfile"] = "FROM python\nCOPY . .\n"
        fields = "".join(f"    app_{name.lower()}: int\n" for name in own)
        texts[f"app{service}/settings.py"] = HEADER + fields
    others = names[services * FIELDS_IN_CLASS :]
    for number in range(FILES * scale - len(texts) + 1):
        lines = (f"key{n}: ${{env:{others[(number * 3 + n) % len(others)]}}}\n" for n in range(3))
        texts[f"config/job{number}.yaml"] = "# configlens: schema=schema.yaml\n" + "".join(lines)
    for name, text in texts.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def figures(folder: Path, command: Sequence[str | Path], scale: int) -> Iterator[tuple[str, str]]:
    write(folder, scale)
    # A file is read again for as long as its time stamp is too recent to be trusted.
    time.sleep(3)
    with Session(folder, command) as session:
        start = timed(lambda: (session.open(".env"), session.settled(".env", [])))
        time.sleep(1)
        yield "Variables: first diagnostics of `.env`", f"{start:,.0f} ms"
        for reader, line in (("a service", 0), ("some configs", VARIABLES * scale - 1)):
            edits = [_edit(session, line, number) for number in range(EDITS)]
            label = f"Variables: an edit of `.env` adds or removes an error in {reader}"
            yield label, f"{median(edits):.1f} ms"


def _edit(session: Session, line: int, number: int) -> float:
    has_error = number % 2 == 0

    def edit() -> None:
        session.edit(".env", f"VALUE_{line}={number}{'x' * has_error}\n", (line, 0), (line + 1, 0))
        assert bool(session.settled(".env")) == has_error

    time.sleep(0.05)
    return timed(edit)
