"""Times the library beside OmegaConf and holoconf: from its import to a config, and one read."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median

SERVICES, STARTS = 20, 9
PROGRAM = """
import json, time, timeit
SERVICES = %d
began = time.perf_counter()
%s
start = time.perf_counter() - began
assert %s == 8080
read = min(timeit.repeat(lambda: %s, number=5_000, repeat=5)) / 5_000
print(json.dumps([start * 1e3, read * 1e6]))
"""
STRUCTURED = """
from dataclasses import make_dataclass
from omegaconf import OmegaConf
fields = [("host", str), ("port", int), ("debug", bool), ("url", str)]
Service = make_dataclass("Service", fields)
Root = make_dataclass("Root", [(f"service{n}", Service) for n in range(SERVICES)])
config = OmegaConf.merge(OmegaConf.structured(Root), OmegaConf.load("omegaconf.yaml"))
OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
"""
LIBRARIES = {
    "configlens": (
        "from configlens import Config\n"
        "config = Config.load('config.yaml', schema='schema.json')\nconfig.validate()",
        "config.service7.port",
    ),
    "OmegaConf": (STRUCTURED, "config.service7.port"),
    "holoconf": (
        "from holoconf import Config\n"
        "config = Config.load('config.yaml', schema='schema.json')\n"
        "config.validate()",
        "config.get('service7.port')",
    ),
}


def write(folder: Path, services: int) -> None:
    """Write five lines for each service. Two of its four values have placeholders."""
    service = (
        "service%d:\n  host: ${env:HOST}\n  port: 8080\n  debug: true\n  url: x://${.host}/a\n"
    )
    text = "".join(service % number for number in range(services))
    types = {"host": "string", "port": "integer", "debug": "boolean", "url": "string"}
    rule = {
        "properties": {key: {"type": kind} for key, kind in types.items()},
        "required": [*types],
    }
    folder.mkdir()
    (folder / "config.yaml").write_text(text)
    (folder / "omegaconf.yaml").write_text(text.replace("${env:", "${oc.env:"))
    (folder / "schema.json").write_text(
        json.dumps({"properties": {f"service{n}": rule for n in range(services)}})
    )


def figures(folder: Path, _command: object, scale: int) -> Iterator[tuple[str, str]]:
    write(folder, SERVICES * scale)

    def run(load: str, read: str) -> list[float]:
        command = [sys.executable, "-c", PROGRAM % (SERVICES * scale, load, read, read)]
        output = subprocess.check_output(command, cwd=folder, env={**os.environ, "HOST": "db"})
        return json.loads(output)

    rounds = [{name: run(*code) for name, code in LIBRARIES.items()} for _ in range(STARTS)]
    for name in LIBRARIES:
        start, read = map(median, zip(*(times[name] for times in rounds), strict=True))
        yield f"Library: {name}, from its import to a validated config", f"{start:.0f} ms"
        yield f"Library: {name}, a repeated read", f"{read:.1f} µs"
