"""MiniStack on loopback."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

HERE = Path(__file__).resolve().parent
PYTHON = HERE.parent / ".tools" / "emulator" / "bin" / "python"
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def point_environment_at(endpoint):
    """After this, neither this process nor its children have real credentials or a real endpoint."""
    for name in [name for name in os.environ if name.startswith(("AWS_", "LWD_")) or name.lower().endswith("_proxy")]:
        del os.environ[name]
    os.environ.update(
        AWS_ENDPOINT_URL=endpoint,
        AWS_ACCESS_KEY_ID="test",
        AWS_SECRET_ACCESS_KEY="test",
        AWS_REGION="us-east-1",
        AWS_DEFAULT_REGION="us-east-1",
        AWS_CONFIG_FILE=os.devnull,
        AWS_SHARED_CREDENTIALS_FILE=os.devnull,
        AWS_EC2_METADATA_DISABLED="true",
        SAM_CLI_TELEMETRY="0",
    )


def wait_until_up(process, endpoint, log):
    deadline = time.monotonic() + 120
    while process.poll() is None and time.monotonic() < deadline:
        with contextlib.suppress(OSError), DIRECT.open(f"{endpoint}/_ministack/health", timeout=5):
            return
        time.sleep(0.2)
    sys.exit(f"MiniStack did not start. See {log}.")


@contextlib.contextmanager
def running(folder):
    """Runs MiniStack on a free port with IAM enforced, and gives its address. Its files, log and mail go in `folder`."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    endpoint, log = f"http://127.0.0.1:{port}", folder / "ministack.log"
    point_environment_at(endpoint)
    (folder / "mail.jsonl").touch()
    settings = {
        "BIND_HOST": "127.0.0.1",
        "MINISTACK_HOST": "127.0.0.1",
        "GATEWAY_PORT": str(port),
        "AUTH": "true",
        # Both would listen on further ports.
        "SFTP_ENABLED": "0",
        "IOT_MTLS_ENABLED": "0",
        "TMPDIR": str(folder),
    }
    # So that the emulator is stopped below even when this process is told to end.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("Terminated."))
    with log.open("w") as output:
        # In a process group of its own, which the functions that it starts share.
        process = subprocess.Popen(
            [PYTHON, HERE / "run_ministack.py", folder / "mail.jsonl"],
            env=os.environ | settings,
            stdout=output,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
    try:
        wait_until_up(process, endpoint, log)
        yield endpoint
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
