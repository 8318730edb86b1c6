"""These tests run against the installed package, in an empty folder."""

import json
import subprocess
import sysconfig
from pathlib import Path

import pp2crn
import pytest

ROOT = Path(__file__).parent.parent.parent
COMMAND = Path(sysconfig.get_path("scripts")) / "pp2crn"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for example in [*(ROOT / "examples").iterdir(), *(ROOT / "tests/samples").iterdir()]:
        (tmp_path / example.name).write_bytes(example.read_bytes())


@pytest.fixture
def majority():
    return pp2crn.decide("a > b")


def command(*arguments):
    return subprocess.run([COMMAND, *map(str, arguments)], capture_output=True, text=True, check=False)


def command_json(*arguments):
    return json.loads(command(*arguments, "--json").stdout)
