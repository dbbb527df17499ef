"""What the API tests ask of an emulated stack beside its API: `POST /operate` and `POST /mail`, in JSON."""

import contextlib
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Mailbox:
    """Follows the file that run_ministack.py writes."""

    def __init__(self, file):
        self.file, self.lock, self.sent = file, threading.Lock(), []

    def to(self, address):
        with self.lock:
            start = self.file.tell()
            written = self.file.read().rpartition(b"\n")
            self.file.seek(start + len(written[0] + written[1]))
            self.sent += map(json.loads, written[0].splitlines())
            return [mail["Content"]["Simple"] for mail in self.sent if address in mail["Destination"]["ToAddresses"]]


@contextlib.contextmanager
def serving(stack, mailbox):
    """Serves on loopback, and gives the address."""
    services = {"/operate": stack.operate, "/mail": mailbox.to}

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            try:
                status, answer = 200, services[self.path](request)
            except SystemExit as failure:
                status, answer = 500, str(failure)
            self.send_response(status)
            self.end_headers()
            self.wfile.write(json.dumps(answer).encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()
