"""Runs the firmwatt that FIRMWATT names, or the one in build/."""

import json
import os
import subprocess
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
COMMAND = os.environ.get("FIRMWATT", str(ROOT / "build" / "firmwatt"))


def run(words: str) -> Any:
    """The JSON document of one command, with the time of its whole process as `wall`."""
    arguments = [COMMAND, *words.split(), "--format", "json", "--quiet"]
    start = time.perf_counter()
    output = subprocess.run(arguments, check=True, capture_output=True).stdout
    return {"wall": time.perf_counter() - start, **json.loads(output)}
