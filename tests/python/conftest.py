import json
import re
import subprocess
from pathlib import Path

import pytest


class Command:
    """The installed command, which is the reference for every function."""

    def run(self, *words, **flags):
        options = [f"--{name.strip('_').replace('_', '-')}={v}" for name, v in flags.items()]
        line = ["firmwatt", *map(str, words), *options]
        return subprocess.run(line, capture_output=True, text=True, check=False)

    def json(self, *words, **flags):
        done = self.run(*words, **flags, format="json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    def with_keywords(self, text):
        """Its output, with each flag in a message spelt as Python's keyword."""
        return re.sub(r"--([a-z][a-z0-9-]*)", lambda flag: flag[1].replace("-", "_"), text)


@pytest.fixture
def command():
    return Command()


@pytest.fixture
def root():
    return Path(__file__).parents[2]


@pytest.fixture
def meter(root):
    return root / "examples/synthetic-meter.csv"
