"""Checks that resolving a config reads only allowed files, never blocks, and contacts no server."""

import os
import stat
import threading
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from configlens.engine.settings import Options, Settings
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from configlens.resolution.display import export
from configlens.resolution.values import Unknown
from tests.support.fixture import analyse
from tests.support.systems import IS_WINDOWS, not_on_windows

LINKS = {
    "app/in.txt": "sub/a.txt",
    "app/out.txt": "../a.txt",
    "app/chain.txt": "out.txt",
    "app/dangling.txt": "../gone.txt",
    "app/up": "..",
    "app/loop": "loop",
    "app/past-loop.txt": "loop/../out.txt",
    "app/common": "../shared",
    "shared/out.txt": "../a.txt",
    "linked": "shared",
}


@pytest.fixture
def top(tmp_path):
    """Make a tree of files. The config goes in `app`.

    `app-2` and `shared-2` catch a check that compares only the prefix of a folder's name.
    """
    top = tmp_path.resolve()
    for name in ("app", "app/sub", "app-2", "shared", "shared-2"):
        (top / name).mkdir()
        (top / name / "a.txt").write_text(f"text of {name}")
    (top / "a.txt").write_text("text of top")
    return top


def read(top, path, *roots):
    """Return the value of `${file:path}` and the messages of the findings."""
    if IS_WINDOWS and path.startswith("//"):
        pytest.skip("Windows takes this for a file server")
    # A case that goes through no link also runs where links cannot be made.
    if {os.path.basename(name) for name in LINKS} & {*path.split("/"), *roots}:
        for name, target in LINKS.items():
            if not (top / name).is_symlink():
                (top / name).symlink_to(target)
    config = top / "app/config.yaml"
    config.write_text(f"${{file:{path.format(top=top.as_posix())}}}")
    settings = Settings(file_roots=tuple(str(top / root) for root in roots))
    analysis = Workspace(DiskHost({}), Options(settings)).analyse(str(config))
    value = analysis.results[0].value
    data = value.data if value.holds_unknown else export(value)
    return data, [finding.message for finding in analysis.findings]


@pytest.mark.parametrize("roots", [(), ("shared",)])
@pytest.mark.parametrize(
    "path",
    [
        *["../a.txt", "sub/../../a.txt", "gone/../../a.txt", "../app-2/a.txt", "../shared-2/a.txt"],
        *["{top}/a.txt", "//{top}/a.txt", "//localhost{top}/a.txt", "../gone.txt,default=x"],
        *["out.txt", "chain.txt", "dangling.txt", "up/a.txt", "common/../a.txt", "common/out.txt"],
    ],
)
def test_a_path_that_leads_outside_is_refused(top, path, roots):
    data, (message,) = read(top, path, *roots)
    assert data is Unknown.FAILED
    assert "outside the config's folder" in message


@pytest.mark.parametrize(
    "path", ["sub/a.txt", "../app/sub/a.txt", "{top}/app/sub/a.txt", "in.txt", "up/app/in.txt"]
)
def test_a_path_that_ends_inside_is_read(top, path):
    assert read(top, path) == ("text of app/sub", [])


@pytest.mark.parametrize("root", ["shared", "linked"])
@pytest.mark.parametrize("path", ["../shared/a.txt", "{top}/shared/a.txt", "common/a.txt"])
def test_a_file_root_makes_its_folder_readable(top, path, root):
    assert read(top, path)[0] is Unknown.FAILED
    assert read(top, path, root) == ("text of shared", [])


def test_a_loop_of_links_counts_as_a_missing_file(top):
    assert read(top, "loop") == (Unknown.FAILED, ['There is no file "loop"'])


@pytest.mark.parametrize("path", ["loop/../out.txt", "loop/../up/a.txt", "past-loop.txt"])
def test_a_loop_of_links_cannot_lead_outside(top, path):
    data, (message,) = read(top, path)
    assert data is Unknown.FAILED
    assert "loop" in message


@not_on_windows("has no pipes among its files")
def test_a_pipe_is_not_opened(top):
    os.mkfifo(top / "app/pipe")
    data, (message,) = read(top, "pipe,default=x")
    assert data is Unknown.FAILED
    assert "not a regular file" in message


@not_on_windows("has no pseudo-terminal")
def test_a_device_is_not_opened(top):
    """The device is a terminal that the test creates. Reading it would block."""
    ends = os.openpty()
    try:
        device = os.ttyname(ends[1])
        assert stat.S_ISCHR(os.stat(device).st_mode)
        data, (message,) = read(top, device, os.path.dirname(device))
    finally:
        for end in ends:
            os.close(end)
    assert data is Unknown.FAILED
    assert "not a regular file" in message


def test_a_deferred_resolver_is_not_called():
    class Server(HTTPServer):
        connections = 0

        def verify_request(self, *_):
            self.connections += 1
            return True

    with Server(("127.0.0.1", 0), BaseHTTPRequestHandler) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            address = f"127.0.0.1:{server.server_port}"
            analysis = analyse(f"""
                a: ${{http://{address}/a}}
                b: ${{https:{address}/b,default=x}}
                c: ${{json:${{http:http://{address}/c}}}}
                d: ${{env:UNSET,default=${{http://{address}/d}}}}
                e: ${{extract:${{http://{address}/e.zip}},path=x}}
            """)
            # Connections are served in order, so any earlier one is counted by now.
            own = HTTPConnection(address)
            own.request("GET", "/")
            own.getresponse().close()
            own.close()
        finally:
            server.shutdown()
            thread.join()
    assert server.connections == 1
    assert analysis.findings == ()
    assert [child.data for _, child in analysis.results[0].value.children()] == [
        Unknown.DEFERRED
    ] * 5
