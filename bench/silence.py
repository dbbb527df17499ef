"""500 sources on a host that accepts connections and never answers, beside another organisation's source."""

import socket
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from pages import Quiet, listening
from processes import clean_environment, until
from product import BINARY, PASSWORD, Api, Product, serving
from report import Figure

SOURCES = 500


class Handler(Quiet):
    def do_GET(self) -> None:
        self.answer(200, b"The visa fee is 60 EUR.", content_type="text/plain")


def neighbour_of(product: Product) -> Product:
    link = subprocess.check_output([BINARY, "setup-link", "--data", product.data], text=True, env=clean_environment())
    token, anyone = link.partition("token=")[2].strip(), Api(product.api.port)
    founder = {"token": token, "name": "Other LLP", "email": "owner@example.org", "password": PASSWORD}
    api = anyone.signed_in(anyone("POST", "/organisations", founder))
    return Product(product.pid, product.data, api, api("POST", "/projects", {"name": "Fees"})["id"])


def seconds_to_check(product: Product, url: str) -> float:
    start, source = time.monotonic(), product.watch(url)
    [check] = until("a check", lambda: product.checks(source), 600)
    assert check["outcome"] == "baseline", check["reason"]
    return time.monotonic() - start


def measure(_corpus: Path) -> Iterator[Figure]:
    silent = socket.create_server(("127.0.0.1", 0), backlog=1024)
    with silent, listening(Handler) as site, serving() as product:
        neighbour, start = neighbour_of(product), time.monotonic()
        sources = [product.watch(f"http://127.0.0.1:{silent.getsockname()[1]}/{page}") for page in range(SOURCES)]
        yield Figure("Seconds for the other organisation's check", seconds_to_check(neighbour, site), at_most=5)
        yield Figure("Seconds for the same organisation's, of another host", seconds_to_check(product, site), at_most=5)
        for source in sources:
            until("a failure", lambda: product.checks(source), 600)
        yield Figure(f"Seconds until all {SOURCES} have failed and say why", time.monotonic() - start, at_most=300)
