"""The server follows files that are not open, by the client's events and by polling."""

import sys

import pytest

from configlens.core.text import SourceText
from configlens.engine.cache import Cache
from configlens.lsp.file_changes import seconds_until_poll
from configlens.project.system_host.disk import DiskHost
from tests.support.client import Client
from tests.support.fixture import nowhere

WITH_EVENTS = {"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": True}}}
PROJECT = "#- c.yaml\nport: ${env:PORT}\n#- c.schema.yaml\nproperties: {port: {type: integer}}\n#- .env\nPORT=1"
# This server never polls, so only an event can tell it of a change.
WITHOUT_POLLING = """
from configlens.lsp import file_changes, startup
file_changes.seconds_until_poll = lambda *_, **__: 3600
startup.serve()
"""


def test_an_event_brings_the_diagnostics_up_to_date(tmp_path):
    command = [sys.executable, "-c", WITHOUT_POLLING]
    with Client(tmp_path, command=command, capabilities=WITH_EVENTS) as client:
        request = client.asked("client/registerCapability")
        (registration,) = request["params"]["registrations"]
        assert registration["method"] == "workspace/didChangeWatchedFiles"
        assert ".env" in registration["registerOptions"]["watchers"][1]["globPattern"]
        client.reply(request, None)
        client.write(PROJECT)
        client.open("c.yaml")
        client.settled("c.yaml", [])
        (tmp_path / ".env").write_text("PORT=abc")
        client.notify(registration["method"], {"changes": [{"uri": client.uri(".env"), "type": 2}]})
        assert client.settled("c.yaml", ["coercion-failed"])


@pytest.mark.parametrize("capabilities", [{}, WITH_EVENTS])
def test_a_change_that_a_request_saw_first_is_still_published(tmp_path, capabilities):
    with Client(tmp_path, capabilities=capabilities) as client:
        if capabilities:
            client.reply(client.asked("client/registerCapability"), None)
        client.write(PROJECT)
        client.open("c.yaml")
        client.settled("c.yaml", [])
        (tmp_path / ".env").write_text("PORT=abc")
        assert "abc" in client.hover("c.yaml", 0, 1)
        assert client.settled("c.yaml", ["coercion-failed"])
        requests = [message.get("method") for message in client.received]
        assert ("client/registerCapability" in requests) == bool(capabilities)


@pytest.mark.parametrize(
    ("poll_seconds", "has_events", "expected"),
    [
        (0.0001, False, [0.25, 0.5, 1, 1, 1]),
        (0.1, False, [0.25, 0.5, 1, 2, 2]),
        (0.0001, True, [0.25, 0.5, 1, 1, 1]),
        (0.1, True, [0.25, 0.5, 1, 2, 30]),
    ],
)
def test_polling_backs_off(poll_seconds, has_events, expected):
    waits = [
        seconds_until_poll(n, poll_seconds, has_events=has_events) for n in (0, 1, 2, 3, 10**6)
    ]
    assert waits == expected


def test_a_watch_outlasts_later_revisions():
    host, file = DiskHost({}), nowhere("a.yaml")
    cache = Cache(host)
    cache.read(file)
    has_changed = cache.watch()
    assert not has_changed()
    host.buffers = {file: SourceText(file, "")}
    cache.refresh()
    cache.read(file)
    assert has_changed()
