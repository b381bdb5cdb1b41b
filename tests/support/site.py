"""A local web server for tests of remote schemas, with normal, delayed and endless responses."""

import json
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

SCHEMA = {"properties": {"port": {"type": "integer", "description": "Where to listen"}}}


class Site(ThreadingHTTPServer):
    """A web server on loopback. `pages` maps a path to a function that answers a request.

    With `tls`, an `ssl.SSLContext`, it serves HTTPS.
    """

    def __init__(self, tls=None):
        super().__init__(("127.0.0.1", 0), Handler)
        self.scheme = "https" if tls else "http"
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.pages = {"/s.json": page(SCHEMA)}
        self.requests = []
        self.release = threading.Event()
        self.url = self.address("/s.json")
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def address(self, path):
        return f"{self.scheme}://127.0.0.1:{self.server_port}{path}"

    def __exit__(self, *failure):
        self.release.set()
        self.shutdown()
        self.server_close()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers["Authorization"]))
        with suppress(ConnectionError):
            self.server.pages.get(self.path, page(b"", 404))(self)

    def log_message(self, *_):
        pass


def page(body, status=200, **headers):
    def answer(request):
        request.send_response(status)
        for name, value in headers.items():
            request.send_header(name.replace("_", "-"), value)
        request.end_headers()
        request.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

    return answer


def held(answer):
    def after_release(request):
        request.server.release.wait()
        answer(request)

    return after_release


def dripping(start):
    def answer(request):
        request.wfile.write(start)
        while not request.server.release.wait(0.01):
            request.wfile.write(b" ")

    return answer
