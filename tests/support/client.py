"""A small LSP client that drives the real server process over stdio."""

import json
import os
import queue
import subprocess
import sys
import tempfile
import threading
import time

from tests.support.fixture import read_fixture

# The timeout in seconds. It only ends a hang: no test depends on speed.
PATIENCE = 30
ACTION_LITERALS = {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}}
MARKDOWN = {
    "textDocument": {"hover": {"contentFormat": ["markdown"]}, "codeAction": ACTION_LITERALS}
}


class Client:
    """Starts a server in `folder` and talks to it. Leaving a `with` block checks its log."""

    patience = PATIENCE

    def __init__(self, folder, *, command=None, capabilities=MARKDOWN, env=None, **parameters):
        self.folder = folder
        self.received = []
        self.diagnostics = {}
        self._versions = {}
        self._requests = 0
        self._taken = set()
        self._answers = {}
        self._inbox = queue.Queue()
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        inherited = ("PATH", "PYTHONPATH", "SYSTEMROOT")
        kept = {name: os.environ[name] for name in inherited if name in os.environ}
        # Only a test of remote schemas, which has a cache folder of its own, may use the network.
        if "CONFIGLENS_CACHE_DIR" not in (env or {}):
            kept["CONFIGLENS_OFFLINE"] = "1"
        self.process = subprocess.Popen(
            command or [sys.executable, "-m", "configlens", "serve", "--stdio"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            cwd=folder,
            env=kept | (env or {}),
        )
        threading.Thread(target=self._read, daemon=True).start()
        start = {"processId": None, "rootUri": folder.as_uri(), "capabilities": capabilities}
        self.initialize(start | parameters)

    def initialize(self, params):
        self.server = self.request("initialize", params)
        self.notify("initialized", {})

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        self.process.kill()
        self.process.wait()
        assert failure[0] or "Traceback" not in self.log
        assert failure[0] or "ERROR" not in self.log, self.log

    @property
    def log(self):
        self._log.seek(0)
        return self._log.read().decode()

    def write(self, text):
        read_fixture(text).write(self.folder)

    def uri(self, name):
        return name if ":" in name else (self.folder / name).as_uri()

    def open(self, name, text=None):
        text = (self.folder / name).read_bytes().decode() if text is None else text
        self._versions[name] = 1
        document = {"uri": self.uri(name), "languageId": "yaml", "version": 1, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": document})

    def edit(self, name, text, start=None, end=None):
        self._versions[name] += 1
        change = {"text": text} | ({"range": span(start, end or start)} if start else {})
        document = {"uri": self.uri(name), "version": self._versions[name]}
        self.notify(
            "textDocument/didChange", {"textDocument": document, "contentChanges": [change]}
        )

    def close(self, name):
        del self._versions[name]
        self.notify("textDocument/didClose", {"textDocument": {"uri": self.uri(name)}})

    def at(self, method, name, line, character, **more):
        position = {"line": line, "character": character}
        place = {"textDocument": {"uri": self.uri(name)}, "position": position}
        return self.request(f"textDocument/{method}", place | more)

    def about(self, method, name, **more):
        return self.request(
            f"textDocument/{method}", {"textDocument": {"uri": self.uri(name)}} | more
        )

    def actions(self, name, range, **context):
        return self.about("codeAction", name, range=range, context={"diagnostics": []} | context)

    def everything(self, name, line, character):
        """Send every request for a position and for its document, and return the results."""
        requests = requests_at(self.uri(name), line, character)
        numbers = {key: self.send_request(f"textDocument/{key}", requests[key]) for key in requests}
        answers = {key: self.answer_to(number) for key, number in numbers.items()}
        assert [answer for answer in answers.values() if "error" in answer] == [], self.log
        return {key: answer["result"] for key, answer in answers.items()}

    def asked(self, method):
        """Wait for the server's next request with this method, and return it."""

        def find():
            requests = (message for message in self.received if message.get("method") == method)
            return next((message for message in requests if message["id"] not in self._taken), None)

        self.wait_for(find)
        request = find()
        self._taken.add(request["id"])
        return request

    def reply(self, request, result):
        self._send({"id": request["id"], "result": result})

    def hover(self, name, line, character):
        found = self.at("hover", name, line, character)
        return found and found["contents"]["value"]

    def command(self, name, *arguments):
        return self.request("workspace/executeCommand", {"command": name, "arguments": arguments})

    def settled(self, name, codes=None):
        """Wait for the diagnostics of the file's latest version, with these codes if given."""

        def has_arrived():
            sent = self.diagnostics.get(self.uri(name))
            if sent is None or sent.get("version") != self._versions.get(name):
                return False
            return (
                codes is None or [diagnostic["code"] for diagnostic in sent["diagnostics"]] == codes
            )

        self.wait_for(has_arrived)
        return self.diagnostics[self.uri(name)]["diagnostics"]

    def request(self, method, params):
        answer = self.answer_to(self.send_request(method, params))
        assert "error" not in answer, (answer, self.log)
        return answer["result"]

    def send_request(self, method, params):
        self._requests += 1
        self._send({"id": self._requests, "method": method, "params": params})
        return self._requests

    def answer_to(self, number):
        self.wait_for(lambda: number in self._answers)
        return self._answers.pop(number)

    def notify(self, method, params):
        self._send({"method": method, "params": params})

    def wait_for(self, condition):
        deadline = time.monotonic() + self.patience
        while not condition():
            try:
                message = self._inbox.get(timeout=max(deadline - time.monotonic(), 0))
            except queue.Empty:
                raise AssertionError((self.diagnostics, self.log)) from None
            self.take(message)
            if "method" not in message:
                self._answers[message["id"]] = message
            if message.get("method") == "textDocument/publishDiagnostics":
                self.diagnostics[message["params"]["uri"]] = message["params"]

    def take(self, message):
        self.received.append(message)

    def _send(self, message):
        body = json.dumps({"jsonrpc": "2.0"} | message).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def _read(self):
        length = 0
        for line in self.process.stdout:
            if line.lower().startswith(b"content-length:"):
                length = int(line.split(b":")[1])
            elif not line.strip():
                self._inbox.put(json.loads(self.process.stdout.read(length)))


def requests_at(uri, line, character):
    document = {"textDocument": {"uri": uri}}
    place = document | {"position": {"line": line, "character": character}}
    here = span((line, character), (line, character))
    return {
        **dict.fromkeys(("hover", "completion", "signatureHelp", "definition"), place),
        **dict.fromkeys(("documentHighlight", "prepareRename"), place),
        **dict.fromkeys(("documentSymbol", "foldingRange", "documentLink"), document),
        "semanticTokens/full": document,
        "references": place | {"context": {"includeDeclaration": True}},
        "inlayHint": document | {"range": span((0, 0), (line + 1, 0))},
        "codeAction": document | {"range": here, "context": {"diagnostics": []}},
    }


def span(start, end):
    return {
        "start": {"line": start[0], "character": start[1]},
        "end": {"line": end[0], "character": end[1]},
    }
