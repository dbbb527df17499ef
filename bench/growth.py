"""Reading and comparing a document of ten times the size."""

import random
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from processes import clean_environment, run_counted
from product import BINARY
from report import Figure

RUNS = 3
WORDS = (
    "applicant authority consular document employer family holder import licence member notice office permit register "
    "residence service student transit travel worker annual foreign initial local seasonal special urgent written"
).split()


def phrase(number: int, length: int) -> str:
    return " ".join(random.Random(number).choices(WORDS, k=length))


def prose(number: int, rise: int) -> str:
    """About 200 bytes."""
    heading = f"<h2>Part {number // 20 + 1}: {phrase(-number, 3)}</h2>" * (number % 20 == 0)
    fee = f"The {phrase(number, 4)} fee is {10 + number % 900 + rise} EUR."
    return f"{heading}<p>{fee} It must be paid by the {phrase(number + 10**6, 13)}.</p>\n"


def row(number: int, rise: int) -> str:
    return f"<tr><td>{100_000 + number}</td><td>{phrase(number, 4)}</td><td>{10 + number % 900 + rise} EUR</td></tr>\n"


TABLE = "<table><tr><th>Code</th><th>Service</th><th>Fee</th></tr>{}</table>"
CASES: dict[str, tuple[Callable[[int, int], str], str, int]] = {
    "5 MB of prose": (prose, "{}", 25_000),
    "50,000 rows": (row, TABLE, 50_000),
}


def cost(line: Callable[[int, int], str], frame: str, count: int, every: bool) -> tuple[float, float]:
    """The least processor seconds and peak MB of `legalwatchdog diff`."""
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder) / name for name in ["before.html", "after.html"]]
        for rise, file in enumerate(files):
            lines = "".join(line(number, rise * (every or number == count // 2)) for number in range(count))
            file.write_text(f"<!doctype html><title>Fees</title><main><h1>Fees</h1>{frame.format(lines)}</main>")
        runs = [run_counted([BINARY, "diff", *files], env=clean_environment()) for _ in range(RUNS)]
    assert {status for status, _, _ in runs} == {1}, "the change was not reported"
    return min(seconds for _, seconds, _ in runs), min(mb for _, _, mb in runs)


def measure(_corpus: Path) -> Iterator[Figure]:
    for name, (line, frame, count) in CASES.items():
        for every in [False, True]:
            (seconds, mb), (tenth_seconds, tenth_mb) = (cost(line, frame, count // part, every) for part in [1, 10])
            case = f"{name}, {'every' if every else 'one'} line changed"
            yield Figure(f"{case}: {seconds:.2f} s, against a tenth", seconds / tenth_seconds, at_most=12)
            yield Figure(f"{case}: {mb:.0f} MB, against a tenth", mb / tenth_mb, at_most=12)
