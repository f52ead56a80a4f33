"""Times the refusal of files that are past the limits, each under a cap on memory and time. Usage: refusals.py"""

import base64
import json
import resource
import subprocess
import sys
import tempfile
import time
import zlib
from pathlib import Path

from compare import SUNWARD

CAP_BYTES = 100 << 20
CAP_S = 1


def bomb() -> str:
    packer = zlib.compressobj(9)
    packed = b"".join(packer.compress(b" " * 2**20) for _ in range(1024)) + packer.flush()
    return "#m1=" + base64.urlsafe_b64encode(packed).decode().rstrip("=")


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))


def main() -> int:
    satellite = {"orbit": {"circular": {"altitude_km": 500, "inclination_deg": 50}}}
    mission = {"format": 1, "start": "2026-01-01", "steps": 10, "satellites": [satellite]}
    files = {
        "A link that inflates to 1 GB": bomb(),
        "A mission of 10⁹ steps": json.dumps(mission | {"steps": 10**9}),
        "JSON nested 10,000 deep": '{"format": 1, "name": ' + "[" * 10_000 + "]" * 10_000 + "}",
        "A pattern of 10⁹ satellites": json.dumps(mission | {"constellation": {"count": 10**9}}),
        "An instance of 10⁹ steps": "T = 1000000000\nJ = 1\nresource = [1]\nconsumption = [1]\npriority = [1]",
        "An instance nested 10,000 deep": "T = 1\nJ = 1\nresource = " + "[" * 10_000 + "]" * 10_000,
    }
    print("| File | Refused in (ms) | Message |\n|---|--:|---|")
    failed = False
    for name, text in files.items():
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "file")
            file.write_text(text)
            began = time.perf_counter()
            done = subprocess.run(
                [SUNWARD, "solve", file], capture_output=True, text=True, preexec_fn=cap, timeout=CAP_S
            )
        failed |= done.returncode != 2
        print(f"| {name} | {1000 * (time.perf_counter() - began):.0f} | {done.stderr.strip()} |")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
