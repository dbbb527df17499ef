"""Searching 10,000 documents in one workspace."""

import re
import statistics
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any
from urllib.parse import quote

from library import Library, Query
from processes import cpu_seconds, peak_mb, until
from product import Product, serving
from report import Figure, p95

DOCUMENTS, IN_A_MATTER, QUERIES_OF_A_KIND, PAGE = 10_000, 50, 100, 10


def file_all(product: Product, texts: list[str]) -> dict[str, int]:
    """Waits until all are read and indexed, and gives each document's place in `texts` by its id."""

    def fill_matter(first: int) -> dict[str, int]:
        api, numbers = product.connect(), range(first, min(first + IN_A_MATTER, len(texts)))
        matter = api.open_matter(f"Box {first}")
        filed = {api.upload(matter, f"{number}.txt", texts[number].encode()): number for number in numbers}
        for document in filed:
            api.once_read(document)
        return filed

    with ThreadPoolExecutor(2) as pool:
        matters = list(pool.map(fill_matter, range(0, len(texts), IN_A_MATTER)))
    api = product.connect()
    until("the index", lambda: not api("GET", "/search?q=")["indexing"])
    return {id: number for matter in matters for id, number in matter.items()}


def wrong_document(query: Query, found: dict[int, Any], is_full: bool, texts: list[str]) -> str | None:
    if not is_full and (missing := query.known - set(found)):
        return f"{min(missing)}.txt is missing"
    for number in found:
        if not all(re.search(pattern, texts[number], re.IGNORECASE) for pattern in query.patterns):
            return f"{number}.txt does not have the words"
    return None


def wrong_highlight(query: Query, found: dict[int, Any]) -> str | None:
    for number, result in found.items():
        hits = [span["text"] for passage in result["passages"] for span in passage["spans"] if span["hit"]]
        stray = {hit for hit in hits if not re.fullmatch("|".join(query.patterns), hit, re.IGNORECASE)}
        if stray or not hits:
            return f"{number}.txt highlights {stray or 'nothing'}"
    return None


def measure(corpus: Path) -> Iterator[Figure]:
    library = Library(corpus, DOCUMENTS)
    texts, kinds = library.texts, library.kinds_of_query()
    queries = [(kind, make()) for _ in range(QUERIES_OF_A_KIND) for kind, make in kinds.items()]
    lengths = [len(text.split()) for text in texts]
    print(f"  words: {sum(lengths):,} in all, median {statistics.median(lengths):.0f}, most {max(lengths):,}")
    with serving() as product:
        start = time.monotonic()
        numbers = file_all(product, texts)
        yield Figure(f"Seconds to upload, read and index {len(numbers):,} documents", time.monotonic() - start)
        yield Figure("Processor ms for each", cpu_seconds(product.pid) * 1000 / len(numbers))
        api, times, faults = product.connect(), defaultdict(list), defaultdict(list)
        for kind, query in queries:
            start = time.monotonic()
            results = api("GET", f"/search?q={quote(query.text)}")["items"]
            times[kind].append((time.monotonic() - start) * 1000)
            # A matter can be found too, by its title.
            found = {numbers[result["id"]]: result for result in results if result["kind"] == "document"}
            if wrong := wrong_document(query, found, len(results) == PAGE, texts):
                faults["document"].append(f"  {query.text}: {wrong}")
            if wrong := wrong_highlight(query, found):
                faults["highlight"].append(f"  {query.text}: {wrong}")
        for kind, some in times.items():
            yield Figure(f"{kind.capitalize()}: median {statistics.median(some):.0f} ms, p95", p95(some), at_most=200)
        yield Figure(f"All {len(queries)} queries: p95, ms", p95(sum(times.values(), [])), at_most=200)
        for what in ["document", "highlight"]:
            print(*faults[what][-10:], sep="\n", end="\n" * bool(faults[what]))
            yield Figure(f"Answers with a wrong {what}", len(faults[what]), at_most=0)
        yield Figure("The server's peak MB", peak_mb(product.pid))
