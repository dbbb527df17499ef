"""Reading and comparing a document of ten times the size."""

import random
import statistics
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from processes import clean_environment, run_counted
from product import BINARY
from report import Figure

RUNS = 7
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


def versions(folder: Path, line: Callable[[int, int], str], frame: str, count: int, every: bool) -> list[Path]:
    files = [folder / f"{count}-{name}.html" for name in ["before", "after"]]
    for rise, file in enumerate(files):
        lines = "".join(line(number, rise * (every or number == count // 2)) for number in range(count))
        file.write_text(f"<!doctype html><title>Fees</title><main><h1>Fees</h1>{frame.format(lines)}</main>")
    return files


def costs(pairs: list[list[Path]]) -> Iterator[tuple[float, float]]:
    """The median processor seconds and peak MB of `legalwatchdog diff`. The pairs take turns, to share any slow spell."""
    rounds = [[run_counted([BINARY, "diff", *files], env=clean_environment()) for files in pairs] for _ in range(RUNS)]
    for runs in zip(*rounds):
        statuses, seconds, mb = zip(*runs)
        assert set(statuses) == {1}, "the change was not reported"
        yield statistics.median(seconds), statistics.median(mb)


def measure(_corpus: Path) -> Iterator[Figure]:
    for name, (line, frame, count) in CASES.items():
        for every in [False, True]:
            with tempfile.TemporaryDirectory() as folder:
                pairs = [versions(Path(folder), line, frame, count // part, every) for part in [1, 10]]
                (seconds, mb), (tenth_seconds, tenth_mb) = costs(pairs)
            case = f"{name}, {'every' if every else 'one'} line changed"
            yield Figure(f"{case}: {seconds:.2f} s, against a tenth", seconds / tenth_seconds, at_most=12)
            yield Figure(f"{case}: {mb:.0f} MB, against a tenth", mb / tenth_mb, at_most=12)
