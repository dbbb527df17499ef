"""A PDF of 50 MB, sent to its signed address on loopback."""

import hashlib
import random
import time
from collections.abc import Iterator
from pathlib import Path

from processes import ROOT, peak_mb
from product import serving
from report import Figure

SIZE = 50 << 20


def large_pdf() -> bytes:
    """The tests' deed, with a comment of random bytes before its last pointer."""
    body, keyword, end = (ROOT / "tests" / "files" / "sale-deed.pdf").read_bytes().rpartition(b"startxref")
    noise = random.Random(1).randbytes(SIZE - len(body + keyword + end) - 2)
    return body + b"%" + noise.translate(bytes.maketrans(b"\r\n", b"  ")) + b"\n" + keyword + end


def measure(_corpus: Path) -> Iterator[Figure]:
    file = large_pdf()
    with serving() as product:
        matter, start = product.api.open_matter("A large deed"), time.monotonic()
        document = product.api.upload(matter, "deed.pdf", file)
        yield Figure("Seconds until the upload was acknowledged", time.monotonic() - start, at_most=30)
        read = product.api.once_read(document)
        yield Figure("Seconds until it was ready", time.monotonic() - start)
        assert (read["latest"]["size"], read["latest"]["sha256"]) == (SIZE, hashlib.sha256(file).hexdigest()), read
        yield Figure("The server's peak MB, without the process that read it", peak_mb(product.pid))
