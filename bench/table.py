"""What the table is asked for by each kind of check, and with ten times the sources."""

import json
import subprocess
from collections.abc import Iterator
from pathlib import Path

from product import BINARY
from report import Figure


def measure(_corpus: Path) -> Iterator[Figure]:
    # It needs a moved clock and a meter on the table, so it is written in Rust: tests/bench/table.rs.
    with subprocess.Popen([BINARY.parent / "examples" / "table"], stdout=subprocess.PIPE, text=True) as process:
        yield from (Figure(**json.loads(line)) for line in process.stdout)
    assert process.returncode == 0, "the benchmark of the table failed"
