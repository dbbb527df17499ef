"""Sources at and beyond each limit, all at once, for a server with 2 GB of memory and six minutes."""

import io
import time
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

from pages import Quiet, listening
from processes import peak_mb, until
from product import serving
from report import Figure

MB = 1 << 20
SENTENCE = b"<p>The visa fee is 60 EUR. You pay it when you apply, and it is not returned if we refuse you.</p>"


def gzip_bomb() -> bytes:
    packer = zlib.compressobj(wbits=31)
    return b"".join(packer.compress(b" " * MB) for _ in range(1024)) + packer.flush()


def word_bomb() -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
        with archive.open("word/document.xml", "w") as part:
            for _ in range(400):
                part.write(b" " * MB)
    return file.getvalue()


def pdf(pages: int, content: bytes) -> bytes:
    stream = zlib.compress(content)
    kids = b" ".join(b"%d 0 R" % (number + 4) for number in range(pages))
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Count %d/Kids[%s]>>" % (pages, kids),
        b"<</Filter/FlateDecode/Length %d>>stream\n%s\nendstream" % (len(stream), stream),
        *[b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents 3 0 R>>"] * pages,
    ]
    file, places = bytearray(b"%PDF-1.4\n"), b""
    for number, body in enumerate(objects, 1):
        places += b"%010d 00000 n \n" % len(file)
        file += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    size = len(objects) + 1
    table = b"xref\n0 %d\n0000000000 65535 f \n%strailer<</Size %d/Root 1 0 R>>\n" % (size, places, size)
    return bytes(file + table + b"startxref\n%d\n%%%%EOF\n" % len(file))


# Each with its media type, and words that the check's reason must hold.
FILES: dict[str, tuple[str, Callable[[], bytes], str]] = {
    "gzip-bomb": ("text/html", gzip_bomb, "50 MB"),
    "over-50-mb": ("text/html", lambda: b" " * (51 * MB), "50 MB"),
    "word-bomb": ("application/octet-stream", word_bomb, "200 MB"),
    "pdf-bomb": ("application/pdf", lambda: pdf(1, b" " * (400 * MB)), "200 MB"),
    "pdf-of-2001-pages": ("application/pdf", lambda: pdf(2001, b""), "pages"),
    "deep-html": ("text/html", lambda: b"<div>" * 200_000 + SENTENCE, "first reading"),
    "deep-json": ("application/json", lambda: b"[" * 200_000 + b"]" * 200_000, "nested"),
    "deep-xml": ("application/xml", lambda: b"<a>" * 200_000 + b"</a>" * 200_000, "nested"),
    "4-million-nodes": ("text/html", lambda: SENTENCE + b"<br>" * 4_000_000, "too large"),
    "long-header-over-many-rows": (
        "text/html",
        lambda: b"<table><tr><th>Service<th colspan=900>%s" % (b"fee " * 25) + (b"<tr>" + b"<td>1" * 901) * 1400,
        "too large",
    ),
}
STREAMS = {"slow-drip": "timed out", "endless": "50 MB", "redirect-loop": "redirect"}


def measure(_corpus: Path) -> Iterator[Figure]:
    bodies = {name: make() for name, (_, make, _) in FILES.items()}

    class Handler(Quiet):
        def do_GET(self) -> None:
            name = self.path[1:]
            if name in FILES:
                packed = {"content_encoding": "gzip"} if name == "gzip-bomb" else {}
                self.answer(200, bodies[name], content_type=FILES[name][0], **packed)
            elif name == "redirect-loop":
                self.answer(302, b"", location=self.path)
            elif name in STREAMS:
                self.wfile.write(b"HTTP/1.1 200 OK\r\ncontent-type: text/html\r\nconnection: close\r\n\r\n")
                while True:
                    self.wfile.write(SENTENCE * (1 if name == "slow-drip" else 10_000))
                    time.sleep(name == "slow-drip")
            else:
                self.answer(404, b"")

    expected = {name: words for name, (_, _, words) in FILES.items()} | STREAMS
    with listening(Handler) as site, serving(under=["prlimit", f"--data={2048 * MB}"]) as product:
        start, wrong = time.monotonic(), 0
        waiting = {name: product.watch(f"{site}/{name}") for name in expected}
        while waiting:
            ended = lambda: next(((name, checks) for name, id in waiting.items() if (checks := product.checks(id))), None)
            name, [check] = until(f"the checks of {', '.join(waiting)}", ended, 360 - (time.monotonic() - start))
            del waiting[name]
            print(f"  {name}, after {time.monotonic() - start:.0f} s: {check['reason']}", flush=True)
            wrong += expected[name] not in check["reason"]
        yield Figure("Checks that did not name their cause", wrong, at_most=0)
        yield Figure("The server's peak MB, without the processes that read large files", peak_mb(product.pid))
