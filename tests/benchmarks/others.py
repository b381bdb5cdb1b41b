"""The figures that are not in the table: memory over time, fairness, idling and `check`."""

import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from tests.benchmarks import variables, workloads
from tests.benchmarks.measuring import NAME, Session, edit_of, timed

BIN = Path(sys.executable).parent
FILE_EVENTS = {"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": True}}}
IDLE_SECONDS = 20


def memory_over_time(folder, command):
    workload = workloads.write(folder, "flat", 1_000)
    with Session(folder, command) as session:
        session.diagnosed(session.open, workload.text)
        for number in range(5_001):
            session.diagnosed(session.edit, *edit_of(workload, number))
            if number in (100, 5_000):
                yield f"Memory after {number:,} edits of 1,000 lines", _memory(session)


def beside_a_huge_file(folder, command):
    small = workloads.write(folder, "flat", 100)
    huge = workloads.write(folder / "huge", "flat", 100_000)
    with Session(folder, command) as session:
        session.diagnosed(session.open, small.text)
        session.open("huge/config.yaml", huge.text)
        times = []
        while session.uri("huge/config.yaml") not in session.diagnostics:
            time.sleep(0.05)
            times.append(timed(session.diagnosed, session.edit, *edit_of(small, len(times))))
        shown = f"{median(times):.0f} ms, at worst {max(times):.0f}"
        yield "An edit of 100 lines, while 100,000 are first analysed", shown
        yield "Memory with those 100,000 lines open", _memory(session)
        session.close("huge/config.yaml")
        session.rest(4)
        yield "Memory once they are closed", _memory(session)


def toml_beside_yaml(folder, command):
    yaml = workloads.write(folder, "flat", 10_000)
    times = []
    for name, workload in (("config.toml", workloads.as_toml(yaml)), (NAME, yaml)):
        with Session(folder, command, name) as session:
            session.diagnosed(session.open, workload.text)
            session.rest(1)
            edits = (edit_of(workload, number) for number in range(30))
            times.append(median(timed(session.diagnosed, session.edit, *edit) for edit in edits))
            assert session.hover(name, workload.hovered, 3), "the server does not know the schema"
    shown = f"{times[0]:.1f} ms; YAML {times[1]:.1f} ms; ratio {times[0] / times[1]:.2f}"
    yield "An edit of 10,000 lines of TOML", shown


def idle(folder, command, scale):
    """Measure a server that has read 600 files for an open env file, while nothing changes."""
    variables.write(folder, 3 * scale)
    for label, capabilities in (("without", {}), ("with", FILE_EVENTS)):
        time.sleep(3)
        with Session(folder, command, ".env", capabilities) as session:
            session.diagnosed(session.open)
            session.rest(5)
            before = session.processor_seconds()
            time.sleep(IDLE_SECONDS)
            share = (session.processor_seconds() - before) / IDLE_SECONDS
        yield f"Idle, {label} file events", f"{share:.2%} of a core"


def many_files(folder, _command, scale):
    """Time `configlens check` against check-jsonschema, with and without placeholders.

    Without them, check-jsonschema passes the files and spends no time on printing errors.
    """
    text = workloads.write(folder, "flat", 100).text
    plain = text.replace("${.host}:${.port}", "host")
    for number in range(10):
        plain = plain.replace(f"${{env:PORT_{number},default=8080}}", "8080")
        plain = plain.replace(f"${{env:HOST_{number},default=localhost}}", "localhost")
    for label, content in (("with placeholders", text), ("without", plain)):
        names = [f"{number}.{NAME}" for number in range(1_000 * scale)]
        for number, name in enumerate(names):
            (folder / name).write_text(content.replace("service_", f"service_{number}_"))
        calls = (["configlens", "check", "--schema"], ["check-jsonschema", "--schemafile"])
        own_time, peer_time = (
            _seconds([BIN / c[0], *c[1:], "schema.json", *names], folder) for c in calls
        )
        shown = f"{own_time:.1f} s; check-jsonschema {peer_time:.1f} s; ratio {own_time / peer_time:.2f}"
        yield f"`check` on 1,000 files of 100 lines, {label}", shown


def _memory(session):
    return f"{session.megabytes('VmRSS'):.0f} MB"


def _seconds(command, folder):
    began = time.perf_counter()
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    assert done.returncode in (0, 1), done.stderr
    return time.perf_counter() - began
