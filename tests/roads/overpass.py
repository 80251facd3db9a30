"""A stand-in for Overpass and Nominatim, on loopback."""

import json
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs


class Overpass(ThreadingHTTPServer):
    """Serves `town`. Each of `faults` answers one request in its place; None lets one pass."""

    def __init__(self, town):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.town, self.faults, self.queries, self.places = town, [], [], []
        self.closing = threading.Event()


@contextmanager
def serving(town):
    with Overpass(town) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.queries.append(self.path)
        self.answer(self.server.places)

    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        query, town = parse_qs(body.decode())["data"][0], self.server.town
        self.server.queries.append(query)
        elements = town.relations if "relation" in query else [*town.nodes(), *town.ways]
        self.answer({"elements": elements})

    def answer(self, whole):
        fault = self.server.faults.pop(0) if self.server.faults else None
        with suppress(ConnectionError):
            fault(self, whole) if fault else self.send(json.dumps(whole))

    def send(self, text, status=200, headers=()):
        self.send_response(status)
        for name, value in {"Content-Length": len(text), **dict(headers)}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(text.encode())

    def log_message(self, *_):
        pass


def status(code, retry_after=0):
    return lambda handler, _: handler.send("<html>No</html>", code, {"Retry-After": retry_after})


def remark(handler, whole):
    handler.send(json.dumps(whole | {"remark": "runtime error: Query timed out"}))


def cut_short(handler, whole):
    handler.send(json.dumps(whole)[:-40], headers={"Content-Length": len(json.dumps(whole))})


def missing_node(handler, whole):
    handler.send(json.dumps({"elements": whole["elements"][1:]}))


def empty(handler, _):
    handler.send('{"elements": []}')


def login_page(handler, _):
    handler.send("<html>Sign in to the wifi</html>")


def silence(handler, _):
    handler.server.closing.wait(60)


def trickle(handler, _):
    handler.send("", headers={"Content-Length": 10**6})
    while not handler.server.closing.wait(0.02):
        handler.wfile.write(b" ")
