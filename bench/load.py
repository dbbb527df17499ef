"""500 signed-in people of one organisation, each acting once a second, while checks run."""

import asyncio
import itertools
import json
import random
import re
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from pages import Pairs, serving_pairs
from processes import cpu_once_idle, cpu_seconds
from product import PASSWORD, Api, Product, serving
from report import Figure, p95

PEOPLE, SECONDS, CHECKS_A_SECOND = 500, 30, 5
Request = tuple[str, str, Any]


def sign_in_everyone(product: Product) -> list[str]:
    """Gives each person's `Authorization` header."""
    for first in range(0, PEOPLE, 100):
        addresses = [f"person-{number}@example.com" for number in range(first, first + 100)]
        product.api("POST", "/invitations/bulk", {"emails": addresses, "role": "editor"})

    def accept(token: str) -> str:
        session = Api(product.api.port)("POST", "/invitations/accept", {"token": token, "password": PASSWORD})
        return f"Bearer {session['access_token']}"

    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(accept, product.mailed_tokens(PEOPLE)))


def choices(project: str, sources: list[str], tickets: list[str]) -> dict[str, tuple[int, list[Request]]]:
    """What people do: each with its share in a hundred, and the requests that it can be."""
    comment = {"body": "I have read this, and will tell the client."}
    return {
        "the feed of changes": (10, [("GET", "/changes?limit=20", None)]),
        "a list of sources": (10, [("GET", "/sources?limit=20", None)]),
        "a list of tickets": (10, [("GET", "/tickets?limit=20", None)]),
        "a source": (15, [("GET", f"/sources/{id}", None) for id in sources]),
        "a source's checks": (10, [("GET", f"/sources/{id}/checks?limit=20", None) for id in sources]),
        "a ticket": (15, [("GET", f"/tickets/{id}", None) for id in tickets]),
        "the unread count": (20, [("GET", "/notifications/unread-count", None)]),
        "write a comment": (2, [("POST", f"/tickets/{id}/comments", comment) for id in tickets]),
        "write a source's name": (4, [("PATCH", f"/sources/{id}", {"name": "Name {n}"}) for id in sources]),
        "write a jurisdiction": (4, [("POST", "/jurisdictions", {"project_id": project, "name": "Place {n}"})]),
    }


class Load:
    def __init__(self, port: int) -> None:
        self.port, self.numbers = port, itertools.count()
        self.start = time.monotonic() + 1
        self.times: dict[str, list[float]] = {}
        self.errors: list[str] = []

    async def act(self, authorization: str, plan: list[tuple[float, str, Request]]) -> None:
        """Each time runs from when the request was due, so a slow answer also counts against those behind it."""
        reader, writer = await asyncio.open_connection("127.0.0.1", self.port)
        for at, name, (method, path, body) in plan:
            await asyncio.sleep(self.start + at - time.monotonic())
            text = json.dumps(body).replace("{n}", str(next(self.numbers))) if body else ""
            head = f"{method} /api/v1{path} HTTP/1.1\r\nhost: 127.0.0.1\r\nauthorization: {authorization}\r\n"
            writer.write(f"{head}content-type: application/json\r\ncontent-length: {len(text)}\r\n\r\n{text}".encode())
            headers = await reader.readuntil(b"\r\n\r\n")
            length = re.search(rb"content-length: (\d+)", headers)
            answer = await reader.readexactly(int(length[1])) if length else b""
            self.times.setdefault(name, []).append((time.monotonic() - self.start - at) * 1000)
            if not headers.startswith(b"HTTP/1.1 2"):
                self.errors.append(f"{name}: {answer[:200]!r}")
        writer.close()

    async def run(self, plans: list[tuple[str, list[tuple[float, str, Request]]]]) -> None:
        await asyncio.gather(*(self.act(*plan) for plan in plans))


def with_changes(product: Product, pairs: Pairs) -> tuple[list[str], list[str]]:
    """Gives sources, and a ticket for each of their changes. The next check of each will find the page changed back."""
    sources = [product.watch(url) for copy in range(2) for url in pairs.urls(copy)]
    cpu_once_idle(product.pid)
    pairs.turn_to("after")
    for source in sources:
        product.api("POST", f"/sources/{source}/checks")
    cpu_once_idle(product.pid)
    pairs.turn_to("before")
    changes = product.api.all("/changes")
    return sources, [product.api("POST", "/tickets", {"revision_id": change["id"]})["id"] for change in changes]


def measure(corpus: Path) -> Iterator[Figure]:
    with serving_pairs(corpus) as pairs, serving() as product:
        people = sign_in_everyone(product)
        sources, tickets = with_changes(product, pairs)
        chance, acts = random.Random(1), choices(product.project, sources, tickets)

        def plan() -> list[tuple[float, str, Request]]:
            offset, names = chance.random(), chance.choices(list(acts), [act[0] for act in acts.values()], k=SECONDS)
            return [(second + offset, name, chance.choice(acts[name][1])) for second, name in enumerate(names)]

        checks = [("POST", f"/sources/{id}/checks", None) for id in sources[: SECONDS * CHECKS_A_SECOND]]
        checking = [(number / CHECKS_A_SECOND, "write a check", check) for number, check in enumerate(checks)]
        plans = [(person, plan()) for person in people] + [(product.api.headers["authorization"], checking)]
        load, before = Load(product.api.port), cpu_seconds(product.pid)
        asyncio.run(load.run(plans))
        yield Figure("Cores that the server used", (cpu_seconds(product.pid) - before) / SECONDS)
        cpu_once_idle(product.pid)
        yield Figure("Checks made meanwhile", len(pairs.visits), at_least=len(checks))
        print(*(f"  {name}: p95 {p95(times):.1f} ms" for name, times in sorted(load.times.items())), sep="\n")
        print(*load.errors[:5], sep="\n", end="\n" * bool(load.errors))
        for kind, writes in [("Reads", False), ("Writes", True)]:
            times = [ms for name, some in load.times.items() if name.startswith("write") == writes for ms in some]
            yield Figure(f"{kind}: p95 of {len(times)}, ms", p95(times), at_most=50)
        yield Figure("Errors", len(load.errors), at_most=0)
