"""The corpus's sanctions list ten times over, with three rows changed, for a server with 2 GB of memory."""

import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from pages import Quiet, listening
from processes import family_mb, peak_mb, until
from product import serving
from report import Figure


def versions(corpus: Path) -> list[bytes]:
    lines = (corpus / "official/us-ofac-vtb-europe-removed/before.csv").read_bytes().splitlines(keepends=True)
    keyed = [line.split(b",", 1) for line in lines if b"," in line]
    rows = [b"%d,%s" % (int(key) + 100_000 * copy, rest) for copy in range(10) for key, rest in keyed]
    before = b"".join(rows)
    for at in (5, len(rows) // 2, -5):
        rows[at] = rows[at].replace(b"-0- ", b'"amended"', 1)
    return [before, b"".join(rows)]


def measure(corpus: Path) -> Iterator[Figure]:
    served, together, done = versions(corpus), [0.0], threading.Event()

    class Handler(Quiet):
        def do_GET(self) -> None:
            if self.path == "/list.csv":
                self.answer(200, served[0], content_type="text/csv")
            else:
                self.answer(404, b"")

    with listening(Handler) as site, serving(under=["prlimit", f"--data={2048 << 20}"]) as product:

        def sample() -> None:
            while not done.wait(0.1):
                together.append(family_mb(product.pid))

        threading.Thread(target=sample, daemon=True).start()
        source = product.watch(f"{site}/list.csv")
        until("the baseline", lambda: product.checks(source))
        served.pop(0)
        start = time.monotonic()
        product.api("POST", f"/sources/{source}/checks")
        [check] = until("the check", lambda: product.checks(source)[:-1])
        assert check["outcome"] == "changed", check["reason"]
        yield Figure(f"Seconds for the check of {len(served[0]) / 1e6:.0f} MB", time.monotonic() - start)

        start, path = time.monotonic(), f"/revisions/{check['revision_id']}/diff"
        with ThreadPoolExecutor(5) as pool:
            diffs = list(pool.map(lambda api: api("GET", path), [product.connect() for _ in range(5)]))
        done.set()
        yield Figure("Seconds for five diffs that are opened at once", time.monotonic() - start)
        yield Figure("Diffs that lack the three changes", sum(len(diff["changes"]) != 3 for diff in diffs), at_most=0)
        yield Figure("The server's peak MB", peak_mb(product.pid), at_most=1024)
        yield Figure("Peak MB with its child processes", max(together), at_most=2048)
