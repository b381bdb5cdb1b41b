"""The rules of the protocol itself: every request gets exactly one answer, whatever is sent."""

import copy
import json
from collections import Counter
from random import Random

import pytest

from tests.support.client import PATIENCE, Client, requests_at, span

PARSE_ERROR, INVALID_REQUEST, UNKNOWN_METHOD, INVALID_PARAMS = -32700, -32600, -32601, -32602
NOT_INITIALIZED, CANCELLED, REFUSED = -32002, -32800, -32803
TEXT = "a: ${evn:PORT}\nb: ${a}\n"
WRONG_VALUES = (None, True, -1, 99, 2**40, 1.5, "", "x", "file://[", "\0\ud800", [], [[]], {})


class UninitializedClient(Client):
    """A client that leaves the handshake to the test."""

    def initialize(self, params):
        self.initialize_params = params


@pytest.fixture
def client(tmp_path):
    with Client(tmp_path) as started:
        started.open("a.yaml", TEXT)
        yield started


def error_of(client, method, params):
    return client.answer_to(client.send_request(method, params))["error"]


def send_bytes(client, data):
    client.process.stdin.write(data)
    client.process.stdin.flush()


def framed(body, excess=0):
    return b"Content-Length: %d\r\n\r\n%s" % (len(body) + excess, body)


def answers(client):
    return [message for message in client.received if "method" not in message]


def test_unknown_enum_values_are_ignored(tmp_path):
    capabilities = {
        "general": {"positionEncodings": ["utf-7", "utf-8"]},
        "workspace": {
            "symbol": {"symbolKind": {"valueSet": [1, 27]}, "tagSupport": {"valueSet": [2]}},
            "workspaceEdit": {"resourceOperations": ["copy"], "failureHandling": "retry"},
        },
        "textDocument": {
            "documentSymbol": {"symbolKind": {"valueSet": [27]}},
            "publishDiagnostics": {"tagSupport": {"valueSet": [1, 3]}},
            "hover": {"contentFormat": ["asciidoc", "markdown"]},
            "completion": {"completionItemKind": {"valueSet": [26]}, "insertTextMode": 3},
            "rename": {"prepareSupportDefaultBehavior": 2},
            "foldingRange": {"foldingRangeKind": {"valueSet": ["new"]}},
            "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["new"]}}},
        },
    }
    with Client(tmp_path, capabilities=capabilities, trace="compact") as client:
        assert client.server["capabilities"]["positionEncoding"] == "utf-8"
        client.open("a.yaml", TEXT)
        client.notify("$/setTrace", {"value": "compact"})
        client.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": "x:", "type": 4}]})
        assert client.at("hover", "a.yaml", 1, 0)["contents"]["kind"] == "markdown"
        assert client.at("completion", "a.yaml", 1, 5, context={"triggerKind": 4})["items"]
        here = span((0, 6), (0, 6))
        diagnostic = {"range": here, "message": "", "severity": 5, "tags": [3]}
        assert client.actions("a.yaml", here, diagnostics=[diagnostic], triggerKind=3)
        assert client.log == ""


def test_invalid_parameters_are_named_and_not_quoted(client):
    place = requests_at(client.uri("a.yaml"), 0, 0)["hover"]
    command = "workspace/executeCommand"
    for method, params, message in [
        ("textDocument/hover", None, "params is not valid"),
        ("textDocument/hover", {"position": place["position"]}, "params.textDocument is missing"),
        (
            "textDocument/hover",
            place | {"position": {"line": "hunter2", "character": 0}},
            "params.position.line is not valid",
        ),
        ("textDocument/rename", place | {"newName": None}, "params.newName is not valid"),
        (command, {"command": "configlens.info"}, "configlens.info takes these arguments: uri"),
        (command, {"command": "configlens.info", "arguments": [1]}, "uri is not valid"),
    ]:
        assert error_of(client, method, params) == {"code": INVALID_PARAMS, "message": message}
    client.notify("textDocument/didClose", {})
    assert client.hover("a.yaml", 1, 0)
    assert "Ignoring textDocument/didClose, because params.textDocument is missing" in client.log


def test_unknown_methods_and_commands(client):
    for method in ("nope", "$/nope", "textDocument/formatting", "textDocument/didClose", "exit"):
        assert error_of(client, method, None)["code"] == UNKNOWN_METHOD
    error = error_of(client, "workspace/executeCommand", {"command": "nope"})
    assert error["code"] == INVALID_PARAMS
    assert "configlens.info" in error["message"]
    for method in ("nope", "shutdown", "textDocument/hover"):
        client.notify(method, None)
    assert client.hover("a.yaml", 1, 0)


def test_requests_before_initialize_and_after_shutdown(tmp_path):
    with UninitializedClient(tmp_path) as client:
        place = requests_at(client.uri("a.yaml"), 0, 0)["hover"]
        client.open("a.yaml", TEXT)
        assert error_of(client, "textDocument/hover", place)["code"] == NOT_INITIALIZED
        assert error_of(client, "initialize", {})["code"] == INVALID_PARAMS
        assert error_of(client, "shutdown", None)["code"] == NOT_INITIALIZED
        assert client.request("initialize", client.initialize_params)["capabilities"]
        assert error_of(client, "initialize", client.initialize_params)["code"] == INVALID_REQUEST
        assert client.hover("a.yaml", 0, 0) is None
        assert client.request("shutdown", {}) is None
        for method in ("textDocument/hover", "shutdown", "nope"):
            assert error_of(client, method, place)["code"] == INVALID_REQUEST
        client.notify("exit", None)
        assert client.process.wait(PATIENCE) == 0


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (framed(b"{nope"), PARSE_ERROR),
        (framed(b""), PARSE_ERROR),
        (framed(b'"\xff"'), PARSE_ERROR),
        (framed(b"[" * 100_000), PARSE_ERROR),
        (framed(b'{"a": 1}', excess=-3), PARSE_ERROR),
        (framed(b'{"a": 1}', excess=5), PARSE_ERROR),
        (framed(b"{nope", excess=10**12), PARSE_ERROR),
        (b"Content-Length: many\r\n\r\n{}", PARSE_ERROR),
        (b"Content-Length: -2\r\n\r\n{}", PARSE_ERROR),
        (b"Content-Length: " + b"9" * 5000 + b"\r\n\r\n{}", PARSE_ERROR),
        (b"Content-Type: text\r\n\r\n{}", PARSE_ERROR),
        (framed(b"[]"), INVALID_REQUEST),
        (framed(b"{}"), INVALID_REQUEST),
        (framed(b'{"jsonrpc": "2.0", "id": [], "method": "shutdown"}'), INVALID_REQUEST),
        (framed(b'{"id": "x", "method": "shutdown"}'), INVALID_REQUEST),
        (framed(b'{"jsonrpc": "2.0", "id": "x", "method": 1}'), INVALID_REQUEST),
    ],
    ids=lambda value: repr(value)[:50],
)
def test_a_malformed_message_gets_an_error_and_the_next_one_its_answer(client, data, code):
    send_bytes(client, data)
    assert client.hover("a.yaml", 1, 0)
    assert [answer["error"]["code"] for answer in answers(client) if "error" in answer] == [code]


def test_other_spellings_of_the_headers(client):
    body = json.dumps({"jsonrpc": "2.0", "id": "x", "method": "shutdown"}, indent=1).encode()
    send_bytes(client, b"\r\nContent-Type: a\ncontent-length:%d\n\n%s" % (len(body), body))
    assert client.answer_to("x")["result"] is None


def test_requests_that_are_cancelled_or_overtaken_by_shutdown_are_answered(client):
    client.open("large.yaml", "".join(f"k{n}: ${{env:A}}\n" for n in range(3000)))
    uri = client.uri("large.yaml")
    requests = [
        ("textDocument/hover", requests_at(uri, 0, 0)["hover"]),
        ("workspace/executeCommand", {"command": "configlens.resolved", "arguments": [uri]}),
    ]
    numbers = [client.send_request(*request) for request in requests * 4]
    for number in [*numbers[:4], *numbers[:4], 999]:
        client.notify("$/cancelRequest", {"id": number})
    client.request("shutdown", None)
    for number in numbers:
        answer = client.answer_to(number)
        assert "result" in answer or answer["error"]["code"] == CANCELLED
    error_of(client, "shutdown", None)
    assert set(Counter(answer["id"] for answer in answers(client)).values()) == {1}


def mutated(random, params):
    """Return a copy in which one value, at any depth, is replaced or removed."""
    root = [copy.deepcopy(params)]
    container, key = root, 0
    while isinstance(child := container[key], dict | list) and child and random.random() < 0.85:
        container = child
        key = random.choice(list(child if isinstance(child, dict) else range(len(child))))
    if container is not root and random.random() < 0.2:
        del container[key]
    else:
        container[key] = random.choice(WRONG_VALUES)
    return root[0]


def valid_requests(uri):
    requests = requests_at(uri, 0, 6)
    requests["rename"] = requests["hover"] | {"newName": "c"}
    requests["semanticTokens/range"] = requests["inlayHint"]
    edit = {"changes": {uri: [{"range": span((0, 0), (0, 1)), "newText": "c"}]}}
    commands = {
        "info": [uri],
        "resolved": [uri],
        "selectEnvironment": [uri, "default"],
        "applyEdit": ["Title", edit],
    }
    return [(f"textDocument/{method}", params) for method, params in requests.items()] + [
        ("workspace/executeCommand", {"command": f"configlens.{name}", "arguments": arguments})
        for name, arguments in commands.items()
    ]


def valid_notifications(uri, folder):
    document = {"uri": uri, "version": 2}
    change = {"range": span((0, 0), (0, 1)), "text": "a"}
    folders = [{"uri": folder, "name": "folder"}]
    return [
        ("initialized", {}),
        ("$/cancelRequest", {"id": 1}),
        ("$/setTrace", {"value": "off"}),
        ("textDocument/didClose", {"textDocument": document}),
        ("textDocument/didOpen", {"textDocument": document | {"languageId": "", "text": TEXT}}),
        ("textDocument/didChange", {"textDocument": document, "contentChanges": [change]}),
        ("workspace/didChangeConfiguration", {"settings": {"configlens": {"inlayHints": True}}}),
        ("workspace/didChangeWatchedFiles", {"changes": [{"uri": uri, "type": 1}]}),
        ("workspace/didChangeWorkspaceFolders", {"event": {"added": folders, "removed": folders}}),
    ]


@pytest.mark.parametrize("seed", range(3))
def test_every_request_with_mutated_parameters_gets_exactly_one_answer(tmp_path, seed):
    random = Random(seed)
    (tmp_path / "a.yaml").write_text(TEXT)
    with UninitializedClient(tmp_path, capabilities={"workspace": {"applyEdit": True}}) as client:
        uri, start = client.uri("a.yaml"), client.initialize_params
        numbers = [client.send_request("initialize", mutated(random, start)) for _ in range(5)]
        numbers.append(client.send_request("initialize", start))
        for _ in range(30):
            for method, params in valid_notifications(uri, tmp_path.as_uri()):
                client.notify(method, mutated(random, params))
            batch = [
                client.send_request(method, mutated(random, params))
                for method, params in valid_requests(uri)
            ]
            client.notify("$/cancelRequest", {"id": random.choice(batch)})
            numbers += batch
            client.answer_to(batch[-1])
        numbers.append(client.send_request("shutdown", random.choice(WRONG_VALUES)))
        client.wait_for(lambda: len(answers(client)) >= len(numbers))
        numbers.append(client.send_request("shutdown", None))
        client.answer_to(numbers[-1])
        assert sorted(answer["id"] for answer in answers(client)) == numbers
        codes = {answer.get("error", {}).get("code") for answer in answers(client)}
        assert codes - {CANCELLED, REFUSED} == {None, INVALID_PARAMS, INVALID_REQUEST}
