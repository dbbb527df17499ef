"""How many words of a scanned page in two columns are read, once it is uploaded to a matter."""

import difflib
import json
import re
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from product import serving
from report import Figure

SCAN = "scan-two-column"


def words(text: str) -> list[str]:
    return re.findall(r"\w+", text.casefold())


def measure(corpus: Path) -> Iterator[Figure]:
    folder = corpus / "pdfs"
    entries = map(json.loads, (folder / "manifest.jsonl").read_text().splitlines())
    [files] = (entry["files"] for entry in entries if entry["id"] == SCAN)
    with serving() as product:
        api, start = product.api, time.monotonic()
        document = api.upload(api.open_matter("A scan"), "scan.pdf", (folder / files["document"]).read_bytes())
        assert api.once_read(document)["recognised_pages"] == 1, "the page was not read as a scan"
        yield Figure("Seconds until it was ready", time.monotonic() - start)
        read = words(" ".join(block["text"] for block in api.all(f"/documents/{document}/text")))
    wanted = words((folder / files["reference_text"]).read_text())
    missed = Counter(wanted) - Counter(read)
    print("  missed:", dict(missed))
    share = 1 - missed.total() / len(wanted)
    yield Figure(f"Of the reference's {len(wanted)} words, % read", 100 * share, at_least=95)
    runs = difflib.SequenceMatcher(None, wanted, read, autojunk=False).get_matching_blocks()
    yield Figure("Of the same, % read in the same order", 100 * sum(run.size for run in runs) / len(wanted))
