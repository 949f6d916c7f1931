import json
import subprocess
import sys
from pathlib import Path

import pytest

import bitstuff


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def project():
    return Path(__file__).parents[2]


@pytest.fixture(scope="session")
def kings():
    return bitstuff.Constraint.named("kings")


@pytest.fixture(scope="session")
def paper_lp(kings):
    return bitstuff.Lp(kings, neighbors=".###/##o.", r=4, s=5, t=1)


@pytest.fixture(scope="session")
def result(kings):
    return bitstuff.search(kings, side="both", max_patterns=2000, tolerance=1e-6)


@pytest.fixture(scope="session")
def program():
    """The command that the wheel installs."""
    return str(Path(sys.executable).with_name("bitstuff"))


@pytest.fixture(scope="session")
def command(program):
    def run(*words):
        printed = subprocess.run([program, *words, "--json"], capture_output=True, check=True)
        return json.loads(printed.stdout)

    return run
