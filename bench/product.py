"""The release binary on a fresh data folder, and a caller of its API."""

import email
import email.policy
import http.client
import json
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from processes import ROOT, clean_environment, running, until

BINARY = Path(os.environ.get("BINARY", ROOT / "target" / "dist" / "legalwatchdog"))
OWNER, PASSWORD = "owner@example.com", "Correct-horse-42"


class Api:
    """JSON over one connection to loopback."""

    def __init__(self, port: int, headers: dict[str, str] | None = None) -> None:
        self.port, self.headers = port, headers or {}
        self.connection = http.client.HTTPConnection("127.0.0.1", port)

    def __call__(self, method: str, path: str, body: Any = None) -> Any:
        headers = self.headers | ({} if body is None else {"content-type": "application/json"})
        self.connection.request(method, f"/api/v1{path}", None if body is None else json.dumps(body).encode(), headers)
        answer = self.connection.getresponse()
        text = answer.read()
        if answer.status >= 300:
            raise RuntimeError(f"{method} {path} answered {answer.status}: {text[:300]!r}")
        return json.loads(text) if text else None

    def put_file(self, signed_url: str, content: bytes) -> None:
        self.connection.request("PUT", "/" + signed_url.split("/", 3)[3], content)
        answer = self.connection.getresponse()
        text = answer.read()
        if answer.status != 200:
            raise RuntimeError(f"an upload answered {answer.status}: {text[:300]!r}")

    def open_matter(self, title: str) -> str:
        return self("POST", "/matters", {"title": title})["id"]

    def upload(self, matter: str, file_name: str, content: bytes) -> str:
        """Gives the document's id, without waiting for it to be read."""
        started = self("POST", "/documents", {"matter_id": matter, "file_name": file_name, "size": len(content)})
        self.put_file(started["upload_url"], content)
        return started["id"]

    def once_read(self, document: str) -> Any:
        def ended() -> Any:
            found = self("GET", f"/documents/{document}")
            assert found["status"] != "failed", found["failure"]
            return found["status"] == "ready" and found

        return until("a document to be read", ended)

    def signed_in(self, session: dict[str, Any]) -> "Api":
        return Api(self.port, {"authorization": f"Bearer {session['access_token']}"})

    def all(self, path: str) -> list[Any]:
        page = self("GET", path)
        items = page["items"]
        while page["next_cursor"]:
            page = self("GET", f"{path}{'&' if '?' in path else '?'}cursor={page['next_cursor']}")
            items += page["items"]
        return items


@dataclass
class Product:
    pid: int
    data: Path
    api: Api
    project: str
    signed_in_at: float = field(default_factory=time.monotonic)

    def connect(self) -> Api:
        """Another connection as the owner, whose token has ten minutes left at least."""
        if time.monotonic() - self.signed_in_at > 300:
            session = Api(self.api.port)("POST", "/auth/login", {"email": OWNER, "password": PASSWORD})
            self.api = self.api.signed_in(session)
            self.signed_in_at = time.monotonic()
        return Api(self.api.port, self.api.headers)

    def watch(self, url: str, **settings: Any) -> str:
        return self.api("POST", "/sources", {"project_id": self.project, "url": url} | settings)["id"]

    def mailed_tokens(self, count: int) -> list[str]:
        """Waits for this many mails with a link, and removes them."""
        files = until("mail", lambda: len(found := list((self.data / "mail").glob("*.eml"))) >= count and found)
        mails = [email.message_from_bytes(file.read_bytes(), policy=email.policy.default) for file in files]
        for file in files:
            file.unlink()
        return [link[1] for mail in mails if (link := re.search(r"token=(\S+)", mail.get_body(["plain"]).get_content()))]

    def checks(self, source: str) -> list[Any]:
        return self.api("GET", f"/sources/{source}/checks")["items"]


@contextmanager
def serving(under: list[str] | None = None) -> Iterator[Product]:
    """With an owner signed in, and one project. `under` is a command that becomes the server, such as `prlimit`."""
    with tempfile.TemporaryDirectory() as data:
        command = [*(under or []), BINARY, "serve", "--data", data, "--port", 0, "--host-interval-ms", 0]
        command += ["--allow-private-hosts"]
        with running(command, stdout=subprocess.PIPE, env=clean_environment()) as server:
            anyone = Api(int(server.stdout.readline().rpartition(":")[2]))
            token = next(line for line in server.stdout if "token=" in line).partition("token=")[2].strip()
            founder = {"token": token, "name": "Example LLP", "email": OWNER, "password": PASSWORD}
            api = anyone.signed_in(anyone("POST", "/organisations", founder))
            project = api("POST", "/projects", {"name": "Terms", "prompt": "Fees, deadlines and obligations"})
            yield Product(server.pid, Path(data), api, project["id"])
