"""Times the config tree of s4, whose primary config every one of its experiments reads."""

import shutil
import subprocess
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median

from tests.benchmarks.measuring import Session, timed
from tests.support.required import required_hydra, required_suite

RUNS, EDITS = 5, 30
PRIMARY = "configs/config.yaml"
ALSO_OPEN = ("configs/experiment/lra/s4-cifar.yaml", "configs/model/s4.yaml")
COMPOSE_EACH = """
import contextlib, pathlib, hydra
folder = pathlib.Path("configs").absolute()
with hydra.initialize_config_dir(str(folder), version_base="1.1"):
    for file in (folder / "experiment").rglob("*.yaml"):
        with contextlib.suppress(Exception):
            hydra.compose("config", [f"experiment={file.relative_to(folder / 'experiment')}"])
"""


def figures(folder: Path, command: Sequence[str | Path], scale: int) -> Iterator[tuple[str, str]]:
    shutil.copytree(required_suite("hydra") / "s4", folder, copy_function=shutil.copyfile)
    experiments = folder / "configs/experiment"
    for file in list(experiments.rglob("*.yaml")):
        for copy in range(1, scale):
            shutil.copyfile(file, file.with_stem(f"{file.stem}-copy{copy}"))
    real = [required_hydra(), "-W", "ignore", "-c", COMPOSE_EACH]
    # A file is read again for as long as its time stamp is too recent to be trusted.
    time.sleep(3)

    def run(arguments) -> float:
        return timed(
            lambda: subprocess.run(arguments, cwd=folder, capture_output=True, check=False)
        )

    own, peer = (
        median(run([command[0], "check"]) for _ in range(RUNS if scale == 1 else 1)),
        run(real),
    )
    result = f"{own:,.0f} ms, against {peer:,.0f} for Hydra to compose its experiments"
    yield "Hydra: `check` on s4", f"{result} ({own / peer:.2f})"
    with Session(folder, command) as session:
        for name in (PRIMARY, *ALSO_OPEN):
            session.open(name)
            session.settled(name)
        text = (folder / PRIMARY).read_text("utf-8")
        session.edit(PRIMARY, f"{text}\nedited: 1\n")
        line = text.count("\n") + 1
        for label, wrong, right in (
            ("a reference", "edited: ${train.sed}", "edited: ${train.seed}"),
            ("the syntax", "edited: [1", "edited: 1"),
        ):
            code = "bad-reference" if "$" in wrong else "syntax"
            steps = [(wrong, [code]), (right, [])] * (EDITS // 2)
            edits = [
                _edit(session, line, f"{new} # {n}", codes) for n, (new, codes) in enumerate(steps)
            ]
            yield f"Hydra: an edit of {label} in `config.yaml`", f"{median(edits):.0f} ms"
        yield "Hydra: the server's peak memory", f"{session.megabytes('VmHWM'):.0f} MB"


def _edit(session: Session, line: int, text: str, codes: list[str]) -> float:
    def edit() -> None:
        session.edit(PRIMARY, f"{text}\n", (line, 0), (line + 1, 0))
        session.settled(PRIMARY, codes)

    time.sleep(0.2)
    return timed(edit)
