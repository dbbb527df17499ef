"""A site on loopback that serves one side of each pair in the corpus."""

import json
import mimetypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any


class Quiet(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def log_message(self, *_: Any) -> None:
        pass

    def answer(self, status: int, body: bytes, **headers: str) -> None:
        self.send_response(status)
        for name, value in (headers | {"content_length": str(len(body))}).items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.wfile.write(body)


class Server(ThreadingHTTPServer):
    request_queue_size = 256

    def handle_error(self, *_: Any) -> None:
        """Visitors hang up, and are killed."""


@contextmanager
def listening(handler: type[Quiet]) -> Iterator[str]:
    with Server(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


class Pairs:
    """It sends no validators, so every visit gets the whole page."""

    def __init__(self, corpus: Path) -> None:
        self.folder = corpus / "pairs"
        lines = (self.folder / "manifest.jsonl").read_text().splitlines()
        self.files = {pair["id"]: pair["files"] for pair in map(json.loads, lines)}
        self.side, self.address = "before", ""
        self.visits: list[str] = []

    def urls(self, copy: int) -> list[str]:
        return [f"{self.address}/{copy}/{name}" for name in self.files]

    def turn_to(self, side: str) -> None:
        self.side, self.visits = side, []

    def all_visited(self) -> bool:
        return len(set(self.visits)) >= len(self.files)


@contextmanager
def serving_pairs(corpus: Path) -> Iterator[Pairs]:
    pairs = Pairs(corpus)

    class Handler(Quiet):
        def do_GET(self) -> None:
            files = pairs.files.get(self.path.rpartition("/")[2])
            if not files:
                return self.answer(404, b"")
            file = pairs.folder / files[pairs.side]
            kind = mimetypes.guess_type(file)[0] or "text/plain"
            self.answer(200, file.read_bytes(), content_type=kind + "; charset=utf-8" * kind.startswith("text/"))
            pairs.visits.append(self.path)

    with listening(Handler) as pairs.address:
        yield pairs
