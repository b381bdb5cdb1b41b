"""With `trusted: false` or `--untrusted`, the real server reads nothing outside the workspace."""

import json
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tests.support.client import Client

UNTRUSTED = {"initializationOptions": {"trusted": False}}
WHY = "not trusted"
READS_OUTSIDE = "# configlens:\nnote: ${file:../outside/note.txt}\nnear: ${file:./near.txt}"


@pytest.fixture
def project(tmp_path):
    outside, inside = tmp_path / "outside", tmp_path / "project"
    outside.mkdir()
    inside.mkdir()
    (outside / "note.txt").write_text("zebra")
    (outside / "linked.env").write_text("LINKED=zebra")
    (outside / "schema.yaml").write_text("enum: [zebra]")
    (inside / "near.txt").write_text("nearby")
    (inside / "configlens.toml").write_text('file-roots = ["/"]')
    return inside


@pytest.fixture
def schema_server():
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.paths.append(self.path)
            self.send_response(200)
            self.end_headers()
            self.wfile.write(b'{"enum": ["zebra"]}')

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.paths = []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def change_folders(client, added=(), removed=()):
    event = {
        name: [{"uri": folder.as_uri(), "name": folder.name} for folder in folders]
        for name, folders in (("added", added), ("removed", removed))
    }
    client.notify("workspace/didChangeWorkspaceFolders", {"event": event})


@pytest.mark.parametrize(
    ("flags", "options", "trusted"),
    [
        ("", {"trusted": True}, True),
        ("", {"trusted": False}, False),
        ("", {"trusted": "false"}, False),
        ("--untrusted", None, False),
        ("--untrusted", {"trusted": False}, False),
        ("--stdio --untrusted", {"trusted": True}, False),
        # This flag makes the program take the slower way, through the command line's parser.
        ("--clientProcessId=1 --untrusted", {"trusted": True}, False),
        ("--clientProcessId=1", None, True),
    ],
)
def test_every_way_out_is_open_only_to_a_trusted_workspace(
    project, schema_server, flags, options, trusted
):
    outside = project.parent / "outside"
    (project / ".env").symlink_to(outside / "linked.env")
    (project / "link").symlink_to(outside)
    remote = f"http://127.0.0.1:{schema_server.server_port}/schema.json"
    rules = {"local": {"$ref": "../outside/schema.yaml"}, "remote": {"$ref": remote}}
    for name, rule in rules.items():
        (project / f"{name}.schema.json").write_text(json.dumps({"properties": {"a": rule}}))
    values = [
        "${file:../outside/note.txt}",
        f"${{file:{outside}/note.txt}}",
        "${file:./link/note.txt}",
        "${env:LINKED}",
        "${env:FROM_PROCESS}",
    ]
    env = {"FROM_PROCESS": "zebra", "CONFIGLENS_CACHE_DIR": str(project.parent / "cache")}
    command = [sys.executable, "-m", "configlens", "serve", *flags.split()]
    with Client(project, command=command, env=env, initializationOptions=options) as client:
        client.open("a.yaml", "".join(f"k{n}: {value}\n" for n, value in enumerate(values)))
        hovers = [client.hover("a.yaml", line, 0) for line in range(len(values))]
        assert all(("zebra" if trusted else WHY) in hover for hover in hovers), hovers
        for name in (f"{name}.yaml" for name in rules):
            client.open(name, "a: ${a_text}\na_text: x")
            if trusted:
                assert "zebra" in client.settled(name, ["constraint"])[0]["message"]
            else:
                assert WHY in json.dumps(client.settled(name))
                client.everything(name, 0, 0)
        for line in range(len(values)):
            client.everything("a.yaml", line, 12)
        client.command("configlens.resolved", client.uri("a.yaml"))
        assert ("zebra" in json.dumps(client.received)) is trusted
    assert bool(schema_server.paths) is trusted


@pytest.mark.parametrize("trusted", [True, False])
@pytest.mark.parametrize("start", ["note: ${file:", "# configlens: schema="])
def test_path_completion_lists_nothing_outside_an_untrusted_workspace(project, start, trusted):
    outside = project.parent / "outside"
    (project / "link").symlink_to(outside)
    (project / "near.yaml").write_text("type: object")
    ways_out = {"../": "outside/"} | dict.fromkeys(
        ("../outside/", f"{outside}/", "./link/", "./link/../outside/"), "schema.yaml"
    )
    with Client(project, initializationOptions={"trusted": trusted}) as client:

        def offered(folder):
            client.open("a.yaml", f"{start}{folder}\nb: ${{env:B}}")
            answer = client.at("completion", "a.yaml", 0, len(start + folder))
            client.close("a.yaml")
            return [item["label"] for item in answer["items"]] if answer else []

        assert "near.yaml" in offered("./")
        for folder, name in ways_out.items():
            assert name in offered(folder) if trusted else offered(folder) in ([], ["project/"])


def test_the_confinement_follows_the_workspace_folders(project):
    outside = project.parent / "outside"
    with Client(project, **UNTRUSTED) as client:
        client.open("a.yaml", READS_OUTSIDE)
        assert WHY in client.hover("a.yaml", 1, 0)
        change_folders(client, added=[outside])
        assert "zebra" in client.hover("a.yaml", 1, 0)
        assert "nearby" in client.hover("a.yaml", 2, 0)
        change_folders(client, removed=[project])
        assert WHY in client.hover("a.yaml", 2, 0)


def test_removing_the_last_folder_does_not_bring_back_the_root(project):
    with Client(project.parent, **UNTRUSTED) as client:
        client.open("project/a.yaml", READS_OUTSIDE)
        assert "zebra" in client.hover("project/a.yaml", 1, 0)
        change_folders(client, removed=[project.parent])
        assert WHY in client.hover("project/a.yaml", 1, 0)


def test_without_a_folder_only_the_folders_of_open_files_are_read(project):
    with Client(project.parent, rootUri=None, **UNTRUSTED) as client:
        # This document has no folder, and must not open up the server's current one.
        client.open("untitled:Untitled-1", "a: 1")
        client.open("project/a.yaml", READS_OUTSIDE)
        assert WHY in client.hover("project/a.yaml", 1, 0)
        assert "nearby" in client.hover("project/a.yaml", 2, 0)
        client.open("outside/b.yaml", "b: 1")
        assert "zebra" in client.hover("project/a.yaml", 1, 0)
        client.close("outside/b.yaml")
        assert WHY in client.hover("project/a.yaml", 1, 0)
