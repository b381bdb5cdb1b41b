"""Measures one language server: its response times in milliseconds, and its memory."""

import os
import re
import time
from pathlib import Path

from tests.support.client import MARKDOWN, Client

CAPABILITIES = MARKDOWN | {"workspace": {"configuration": True}}
# Keeps yaml-language-server off the network.
SETTINGS = {"yaml": {"validate": True, "hover": True, "completion": True}}
SETTINGS["yaml"] |= {"schemaStore": {"enable": False}, "kubernetesCRDStore": {"enable": False}}
NAME = "config.yaml"


class Session(Client):
    patience = 600

    def __init__(self, folder, command, name=NAME, capabilities=None):
        self.name, self.published = name, 0
        super().__init__(folder, command=command, capabilities=CAPABILITIES | (capabilities or {}))

    def __exit__(self, *failure):
        self.process.kill()
        self.process.wait()

    def take(self, message):
        if message.get("method") == "textDocument/publishDiagnostics":
            self.published += message["params"]["uri"] == self.uri(self.name)
        elif "method" in message and "id" in message:
            asked = (message.get("params") or {}).get("items")
            self.reply(message, asked and [SETTINGS.get(item.get("section")) for item in asked])

    def diagnosed(self, action, *arguments):
        before = self.published
        action(self.name, *arguments)
        self.wait_for(lambda: self.published > before)

    def megabytes(self, field):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(rf"{field}:\s+(\d+)", status)[1]) / 1024

    def processor_seconds(self):
        """Return the time that all the server's threads, past and present, have run for."""
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def rest(self, seconds):
        """Wait for the server's background work, and discard what it sends meanwhile."""
        time.sleep(seconds)
        self.hover(self.name, 0, 0)


def measure(folder, command, workload, rounds, starts):
    times = {"start": [], "edit": [], "hover": [], "completion": []}
    for remaining in reversed(range(starts)):
        began = time.perf_counter()
        with Session(folder, command) as session:
            session.diagnosed(session.open, workload.text)
            times["start"].append(_since(began))
            if not remaining:
                session.rest(1)
                _work(session, workload, rounds, times)
                times["memory"] = [session.megabytes("VmHWM")]
    return times


def measure_edits(folder, command, workload, edits, rounds, *, counts_errors):
    """Return each edit's times. With `counts_errors`, the diagnostics must be the right ones."""
    times = {}
    for edit in edits:
        with Session(folder, command) as session:
            session.diagnosed(session.open, edit.text or workload.text)
            if (file := edit.change(0).file) != NAME:
                session.name = file
                session.diagnosed(session.open)
            time.sleep(0.7)
            for number in range(rounds):
                if edit.before:
                    session.diagnosed(session.edit, *edit.before(number).arguments)
                    time.sleep(0.02)
                change = edit.change(number)
                took = timed(session.diagnosed, session.edit, *change.arguments)
                times.setdefault(edit.label, []).append(took)
                found = session.diagnostics[session.uri(NAME)]["diagnostics"]
                errors = [one["message"] for one in found if one["severity"] == 1]
                assert not counts_errors or len(errors) == change.errors, (edit.label, errors)
                time.sleep(0.02)
    return times


def edit_of(workload, number):
    """Return an edit that gives, for each `number`, a text that the server has not seen."""
    line = workload.text.splitlines()[workload.edited]
    return f"{line}{number + 10_000}\n", (workload.edited, 0), (workload.edited + 1, 0)


def timed(action, *arguments):
    began = time.perf_counter()
    action(*arguments)
    return _since(began)


def _work(session, workload, rounds, times):
    line = workload.text.splitlines()[workload.hovered]
    key = workload.hovered, len(line) - len(line.lstrip()) + 1
    for number in range(rounds):
        times["edit"].append(timed(session.diagnosed, session.edit, *edit_of(workload, number)))
        times["hover"].append(timed(session.at, "hover", NAME, *key))
        times["completion"].append(timed(session.at, "completion", NAME, *key))
        time.sleep(0.02)
    assert session.hover(NAME, *key), "the server does not know the schema"


def _since(began):
    return (time.perf_counter() - began) * 1000
