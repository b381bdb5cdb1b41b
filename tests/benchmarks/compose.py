"""Times edits to a large Compose project, beside `docker-compose config` on the same project."""

import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median

from tests.benchmarks.measuring import Session, timed
from tests.frameworks.compose_oracle import run_compose
from tests.frameworks.compose_projects import Project

PARTS = 100
ROUNDS = 5
TOP = """\
name: shop
services:
  proxy:
    image: nginx:1.27
    ports:
      - "80:80"
    depends_on: [app0]
networks:
  backend:
include:
"""
PART = """\
services:
  app@:
    image: registry.example.com/app@:${APP@_TAG}
    restart: unless-stopped
    ports:
      - "${APP@_PORT}:8080"
    environment:
      LOG_LEVEL: ${APP@_LOG_LEVEL:-info}
      DATABASE_URL: postgres://app:${APP@_DB_PASSWORD}%db@/app
    mem_limit: ${APP@_MEMORY}
    volumes:
      - ./config:/etc/app:ro
    networks: [backend]
    depends_on:
      db@:
        condition: service_healthy
  db@:
    image: postgres:17
    environment:
      - POSTGRES_PASSWORD=${APP@_DB_PASSWORD:?}
    healthcheck:
      test: [CMD, pg_isready]
      interval: 10s
      retries: 5
    volumes:
      - data@:/var/lib/postgresql/data
    networks: [backend]
volumes:
  data@:
"""
VARIABLES = """\
APP@_TAG=1.@.0
APP@_PORT=%
APP@_LOG_LEVEL=warning
APP@_DB_PASSWORD=example-@
APP@_MEMORY=512m
"""
INCLUDED = "app50/compose.yaml"
# Each edit types after a port number: the place, the edited file, and the text up to the cursor.
EDITS = (
    ("an included file", INCLUDED, ":8080"),
    ("the top file", "compose.yaml", "80:80"),
    ("`.env`", ".env", "APP50_PORT=20050"),
)


class ComposeSession(Session):
    patience = 30

    def has_error(self, name: str) -> bool:
        published = self.diagnostics.get(self.uri(name), {"diagnostics": []})
        return any(diagnostic["severity"] == 1 for diagnostic in published["diagnostics"])

    def edit_until(self, has_error: bool, name: str, *change: object) -> None:
        """Edit a file, and wait until its own diagnostics show the effect."""
        self.edit(name, *change)
        self.wait_for(lambda: self.has_error(name) == has_error)

    def finish_background_work(self) -> None:
        time.sleep(0.3)
        self.hover("compose.yaml", 0, 0)


def project(scale: int) -> Project:
    numbers = [str(number) for number in range(PARTS * scale)]
    texts = {f"app{n}/compose.yaml": PART.replace("@", n).replace("%", "@") for n in numbers}
    texts["compose.yaml"] = TOP + "".join(f"  - {name}\n" for name in texts)
    texts[".env"] = "".join(
        VARIABLES.replace("@", n).replace("%", str(20_000 + int(n))) for n in numbers
    )
    return Project(texts, ["compose.yaml"])


def figures(folder: Path, command: Sequence[str | Path], scale: int) -> Iterator[tuple[str, str]]:
    workload = project(scale)
    workload.write(folder)
    verdict = run_compose(folder, workload.files)
    assert verdict.accepted, verdict.message
    references: list[float] = []

    def result(samples: list[tuple[float, float]]) -> str:
        ours, ratio = (
            median(own for own, _ in samples),
            median(own / other for own, other in samples),
        )
        references.extend(other for _, other in samples)
        return f"{ours:,.1f} ms, {ratio:.3f} of Compose's time"

    with ComposeSession(folder, command) as session:
        for _, name, _ in EDITS:
            session.open(name)
        session.settled("compose.yaml")
        session.settled(INCLUDED)
        for place, name, before in EDITS:
            session.finish_background_work()
            if session.has_error(name):
                raise SystemExit(f"{name} has an error before any edit, though Compose accepts it.")
            try:
                added, removed = _time_edits(session, folder, name, workload.texts[name], before)
            except AssertionError:
                raise SystemExit(f"The diagnostics of {name} did not follow an edit.") from None
            yield f"Compose: an edit adds an error to {place}", result(added)
            yield f"Compose: an edit removes it from {place}", result(removed)
        yield "Compose: `docker-compose config`", f"{median(references):,.0f} ms"
        yield "Compose: the server's peak memory", f"{session.megabytes('VmHWM'):.0f} MB"


def _time_edits(
    session: ComposeSession, folder: Path, name: str, text: str, before: str
) -> tuple[list[tuple[float, float]], list[tuple[float, float]]]:
    """Time each edit beside a run of Compose, so that a change in the machine's speed hits both."""
    row, line = next(pair for pair in enumerate(text.splitlines()) if before in pair[1])
    end = line.index(before) + len(before)
    start, length = (row, end - 2), 2
    added, removed = [], []
    # Each round has its own number, so that the server has not seen either text.
    for number in range(10, 10 + ROUNDS):
        reference = timed(run_compose, folder, ["compose.yaml"])
        for samples, has_error, typed in (
            (added, True, f"{number}x"),
            (removed, False, f"{number}"),
        ):
            change = typed, start, (row, start[1] + length)
            samples.append((timed(session.edit_until, has_error, name, *change), reference))
            length = len(typed)
            session.finish_background_work()
    return added, removed
