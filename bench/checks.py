"""Processor time and memory for a whole check, beside changedetection.io and urlwatch."""

import json
import socket
import statistics
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

from pages import Pairs, serving_pairs
from processes import clean_environment, cpu_once_idle, cpu_seconds, free_port, peak_mb, run_counted, running, tool, until
from product import Api, serving
from report import Figure

ROUNDS = 3
# Seconds. The search index rests between its rounds, and the last round is part of the cost.
INDEXER_REST = 2.5


def ms_a_check(pairs: Pairs, pid: int, add: Callable[[str], str], check: Callable[[str], object], rest: float = 0) -> float:
    """Each round adds every page as it was before, and then counts one check of each as it is after."""

    def once_done() -> float:
        cpu_once_idle(pid)
        time.sleep(rest)
        return cpu_once_idle(pid) if rest else cpu_seconds(pid)

    rounds = []
    for copy in range(ROUNDS):
        pairs.turn_to("before")
        sources = [add(url) for url in pairs.urls(copy)]
        until("the first checks", pairs.all_visited)
        start = once_done()
        pairs.turn_to("after")
        for source in sources:
            check(source)
        until("the second checks", pairs.all_visited)
        rounds.append((once_done() - start) * 1000 / len(sources))
    print("  rounds, ms:", *(f"{ms:.1f}" for ms in rounds))
    return statistics.median(rounds)


def ours(pairs: Pairs) -> tuple[float, float]:
    with serving() as product:
        check = lambda id: product.api("POST", f"/sources/{id}/checks")
        ms = ms_a_check(pairs, product.pid, product.watch, check, INDEXER_REST)
        peak = peak_mb(product.pid)
        histories = [product.checks(source["id"]) for source in product.api.all("/sources")]
        assert {len(checks) for checks in histories} == {2}, "a check had not ended"
        print("  outcomes:", dict(Counter(checks[0]["outcome"] for checks in histories)))
        return ms, peak


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def changedetection(pairs: Pairs) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as data:
        environment = clean_environment(DISABLE_VERSION_CHECK="true", ALLOW_IANA_RESTRICTED_ADDRESSES="true")
        port, quiet = free_port(), {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "env": environment}
        command = [tool("changedetection", "changedetection.io"), "-d", data, "-h", "127.0.0.1", "-p", port]
        # With an address of its own to begin with, it adds none of its default watches.
        with running([*command, "-l", "WARNING", "-u", f"{pairs.address}/none"], **quiet) as server:
            until("changedetection.io", lambda: is_listening(port))
            settings = json.loads((Path(data) / "changedetection.json").read_text())["settings"]
            api = Api(port, {"x-api-key": settings["application"]["api_access_token"]})
            add = lambda url: api("POST", "/watch", {"url": url})["uuid"]
            ms = ms_a_check(pairs, server.pid, add, lambda id: api("GET", f"/watch/{id}?recheck=true"))
            return ms, peak_mb(server.pid)


def urlwatch(pairs: Pairs) -> float:
    """Without the time that it takes to start, which a run of one job shows."""

    def second_run(urls: list[str]) -> float:
        with tempfile.TemporaryDirectory() as home:
            jobs = Path(home) / "urls.yaml"
            jobs.write_text("\n---\n".join(json.dumps({"url": url, "filter": [{"html2text": "re"}]}) for url in urls))
            for side in ["before", "after"]:
                pairs.turn_to(side)
                environment = clean_environment(HOME=home, XDG_CONFIG_HOME=home, XDG_CACHE_HOME=home)
                status, seconds, _ = run_counted([tool("urlwatch", "urlwatch"), "--urls", jobs], env=environment)
                assert status == 0 and len(pairs.visits) == len(urls), "urlwatch failed"
            return seconds

    urls = pairs.urls(0)
    rounds = [(second_run(urls) - second_run(urls[:1])) * 1000 / (len(urls) - 1) for _ in range(ROUNDS)]
    print("  rounds, ms:", *(f"{ms:.1f}" for ms in rounds))
    return statistics.median(rounds)


def measure(corpus: Path) -> Iterator[Figure]:
    with serving_pairs(corpus) as pairs:
        ms, mb = ours(pairs)
        yield Figure("LegalWatchDog: ms a check", ms)
        yield Figure("LegalWatchDog: peak MB", mb)
        their_ms, their_mb = changedetection(pairs)
        yield Figure("changedetection.io: ms a check", their_ms)
        yield Figure("changedetection.io: peak MB", their_mb)
        yield Figure("Its processor time against ours", their_ms / ms, at_least=15)
        yield Figure("Its memory against ours", their_mb / mb, at_least=2)
        their_ms = urlwatch(pairs)
        yield Figure("urlwatch: ms a check", their_ms)
        yield Figure("Its processor time against ours", their_ms / ms, at_least=3)
