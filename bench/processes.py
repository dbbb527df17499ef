"""Starting a program on loopback, and what Linux has counted of it."""

import os
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

ROOT = Path(__file__).resolve().parent.parent
T = TypeVar("T")


def tool(environment: str, name: str) -> Path:
    return ROOT / ".tools" / environment / "bin" / name


def clean_environment(**added: str) -> dict[str, str]:
    """With no proxy, and none of this machine's settings for the product."""
    kept = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
    return {name: value for name, value in kept.items() if not name.startswith("LWD_")} | added


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def until(what: str, look: Callable[[], T | None], seconds: float = 300) -> T:
    deadline = time.monotonic() + seconds
    while not (found := look()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.05)
    return found


@contextmanager
def running(command: list[Any], **options: Any) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen([str(part) for part in command], text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def cpu_seconds(pid: int) -> float:
    """User and system time of all its threads, and of the children that have ended."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    children = (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")
    # The id that clock_getcpuclockid(3) gives.
    return time.clock_gettime((~pid << 3) | 2) + children


def cpu_once_idle(pid: int) -> float:
    """Waits until it uses under a twentieth of a core. Asking its API would add to what is measured."""
    last = cpu_seconds(pid)
    while True:
        time.sleep(0.5)
        if (now := cpu_seconds(pid)) - last < 0.025:
            return now
        last = now


def peak_mb(pid: int) -> float:
    return int(Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024


def family_mb(pid: int) -> float:
    """What a process and all those below it have in memory now, without the files that they map."""
    try:
        own = int(Path(f"/proc/{pid}/status").read_text().partition("RssAnon:")[2].split()[0]) / 1024
        children = [child for file in Path(f"/proc/{pid}/task").glob("*/children") for child in file.read_text().split()]
    except (OSError, IndexError):
        return 0
    return own + sum(family_mb(int(child)) for child in children)


def run_counted(command: list[Any], **options: Any) -> tuple[int, float, float]:
    """Runs a command to its end: its exit status, processor seconds and peak MB."""
    # GNU time forks from a small process. A child of this one would begin at this one's peak.
    timed = ["time", "--quiet", "--format", "%M", *map(str, command)]
    with subprocess.Popen(timed, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, **options) as process:
        peak = int(process.stderr.read().split()[-1]) / 1024
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    return process.returncode, usage.ru_utime + usage.ru_stime, peak
