import json
import shutil
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tests.nightly.clinic import Clinic


@pytest.fixture
def clinic(tmp_path):
    return Clinic(tmp_path / "clinic")


class Inbox(HTTPServer):
    """Receives Apprise's JSON alerts on loopback."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Receiver)
        self.bodies, self.status, self.requests = [], 200, 0
        self.url = f"json://127.0.0.1:{self.server_port}/s3cret"
        self.setting = f'alerts = ["{self.url}"]'


class _Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        alert = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.requests += 1
        if self.server.status == 200:
            self.server.bodies.append(f"{alert['title']}\n{alert['message']}")
        self.send_response(self.server.status)
        self.end_headers()

    def log_message(self, *args):
        pass


@pytest.fixture
def inbox(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with Inbox() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def small_disk(clinic):
    """Put the clinic's output folder on a disk of 4 MB. Yields a function that remounts it."""

    def mount(*args):
        return subprocess.run(["mount", *args, clinic.out], capture_output=True, check=False)

    clinic.out.mkdir()
    if not shutil.which("mount") or mount("-t", "tmpfs", "-o", "size=4m", "tmpfs").returncode:
        pytest.skip("mounting a tmpfs is not allowed here")
    yield lambda options: mount("-o", f"remount,{options}").check_returncode()
    subprocess.run(["umount", "--lazy", clinic.out], check=True)
