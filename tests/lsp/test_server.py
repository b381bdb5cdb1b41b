import subprocess
import sys

import pytest

from tests.support.client import PATIENCE, Client, span

PROJECT = """
    port: ${env:PORT}
    #- .env
    PORT=abc
    #- config.schema.yaml
    properties: {port: {type: integer}}
"""


@pytest.fixture
def client(tmp_path):
    with Client(tmp_path) as started:
        started.write(PROJECT)
        yield started


def test_open_edit_hover_close(client):
    client.open("config.yaml")
    (found,) = client.settled("config.yaml")
    assert (found["range"], found["severity"]) == (span((0, 6), (0, 17)), 1)
    assert found["message"] == (
        'Cannot coerce "abc" to integer: port, resolved from ${env:PORT}\n'
        "Help: set PORT to a whole number"
    )
    related = [note["location"]["uri"] for note in found["relatedInformation"]]
    assert related == [client.uri(".env"), client.uri("config.schema.yaml")]
    client.edit("config.yaml", "OTHER,default=80", (0, 12), (0, 16))
    assert client.settled("config.yaml") == []
    assert client.hover("config.yaml", 0, 1).startswith("**port** = `80` · integer")
    client.edit("config.yaml", "port: x")
    client.settled("config.yaml", ["coercion-failed"])
    client.close("config.yaml")
    client.settled("config.yaml", [])
    assert client.request("shutdown", None) is None
    client.notify("exit", None)
    assert client.process.wait(PATIENCE) == 0


def test_an_env_file_changes_on_disk_and_in_a_buffer(client):
    client.open("config.yaml")
    client.settled("config.yaml", ["coercion-failed"])
    client.write("#- .env\nPORT=123")
    client.settled("config.yaml", [])
    client.open(".env", "PORT=no")
    client.settled("config.yaml", ["coercion-failed"])
    assert client.settled(".env")[0]["range"] == span((0, 5), (0, 7))
    client.close(".env")
    client.settled("config.yaml", [])
    client.settled(".env", [])


def test_a_broken_schema_is_marked_in_both_files_until_it_is_fixed(client):
    client.write("#- config.schema.yaml\ntype: nope")
    client.open("config.yaml")
    client.settled("config.schema.yaml", ["schema"])
    client.settled("config.yaml", ["schema"])
    client.write("#- config.schema.yaml\ntype: object")
    client.settled("config.schema.yaml", [])


def test_another_tools_file_has_hover_but_no_diagnostics(client):
    client.open("ci.yml", "if: ${{ github.ref }}\nn: 1\nn: 2")
    assert client.settled("ci.yml") == []
    assert client.hover("ci.yml", 2, 0).startswith("**n** = `2`")


@pytest.mark.parametrize(("encoding", "width"), [("utf-8", 6), ("utf-16", 3), ("utf-32", 2)])
def test_position_encodings(tmp_path, encoding, width):
    with Client(tmp_path, capabilities={"general": {"positionEncodings": [encoding]}}) as client:
        assert client.server["capabilities"]["positionEncoding"] == encoding
        client.open("a.yaml", "# configlens:\r\n# \u2028\r\nk: é😀${k}\r\n")
        client.edit("a.yaml", "nope", (2, width + 5), (2, width + 6))
        (found,) = client.settled("a.yaml", ["bad-reference"])
        assert found["range"] == span((2, width + 5), (2, width + 9))
        assert client.at("hover", "a.yaml", 2, 0)["contents"]["kind"] == "plaintext"


def test_equivalent_uris_name_the_same_document(client):
    client.open("file:///c%3A/my%20app/%C3%A9.yaml", "a: ${env:NOPE}")
    assert client.hover("file:///C:/my app/é.yaml", 0, 0).startswith("**a** is unknown")
    client.settled("file:///c%3A/my%20app/%C3%A9.yaml", ["env-unset"])
    client.open("untitled:Untitled-1", "a: ${env:PORT}")
    assert client.hover("untitled:Untitled-1", 0, 0).startswith('**a** = `"abc"`')


def test_a_quick_fix(client):
    client.open("a.yaml", "a: ${evn:PORT}")
    asked = {"textDocument": {"uri": client.uri("a.yaml")}, "context": {"diagnostics": []}}
    action, *_ = client.request("textDocument/codeAction", asked | {"range": span((0, 6), (0, 6))})
    edit = {"range": span((0, 5), (0, 8)), "newText": "env"}
    assert action["edit"]["changes"] == {client.uri("a.yaml"): [edit]}


def test_bad_input_leaves_the_server_up(client):
    client.open("config.yaml", "\0\x01\ud800")
    client.settled("config.yaml", ["syntax"])
    assert client.hover("config.yaml", 99, 99) is None
    assert client.hover("never-opened.yaml", 0, 0) is None
    client.edit("config.yaml", "port: 1")
    assert client.settled("config.yaml") == []


def test_the_server_ends_with_its_input(client):
    client.process.stdin.close()
    assert client.process.wait(PATIENCE) == 1


def test_the_server_ends_with_its_editor(tmp_path):
    editor = subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE)
    with Client(tmp_path, processId=editor.pid) as client:
        client.open("a.yaml", "")
        client.settled("a.yaml")
        editor.communicate(b"\n")
        assert client.process.wait(PATIENCE) == 1


def test_a_large_and_a_small_config_that_share_an_env_file(tmp_path):
    with Client(tmp_path) as client:
        client.write(
            "#- .env\nA=x\n#- s.yaml\nproperties: {a: {type: integer}, b: {type: boolean}}"
        )
        head = "# configlens: schema=s.yaml\n"
        client.open("large.yaml", head + "a: ${env:A}\n" + "# padding\n" * 20_000)
        client.open("small.yaml", head + "b: ${env:A}")
        client.open(".env")
        client.settled(".env", ["coercion-failed"] * 2)
        client.edit(".env", "A=1")
        client.settled("large.yaml", [])
        client.settled(".env", ["coercion-failed"])
        assert "`1`" in client.hover("large.yaml", 1, 0)
