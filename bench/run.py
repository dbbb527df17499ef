"""What `make bench` runs: `run.py CORPUS [NAME...]`. It exits 1 if a figure misses its target. See docs/operate/performance.md."""

import importlib
import sys
from pathlib import Path

BENCHMARKS = ["checks", "table", "load", "growth", "hostile", "register", "silence", "search", "upload", "ocr"]


def main() -> None:
    corpus, *chosen = sys.argv[1:]
    if unknown := set(chosen) - set(BENCHMARKS):
        sys.exit(f"There is no benchmark called {unknown.pop()}. There are: {', '.join(BENCHMARKS)}.")
    missed = 0
    for name in chosen or BENCHMARKS:
        benchmark = importlib.import_module(name)
        print(f"\n{name}: {benchmark.__doc__}", flush=True)
        for figure in benchmark.measure(Path(corpus)):
            print(figure, flush=True)
            missed += figure.misses
    if missed:
        sys.exit(f"\nTargets missed: {missed}.")


if __name__ == "__main__":
    main()
