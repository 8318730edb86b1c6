"""Runs pp2crn and the recipes of docs/simulators.md in an empty folder."""

import os
import re
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).parent.parent
BINARY = Path(os.environ.get("PP2CRN", ROOT / "target/release/pp2crn")).resolve()
PAGE = (ROOT / "docs/simulators.md").read_text(encoding="utf-8")
RECIPES = dict(re.findall(r"^## (\S+)\n.*?```python\n(.*?)```", PAGE, re.DOTALL | re.MULTILINE))


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folders = [BINARY.parent, Path(sys.executable).parent, os.environ["PATH"]]
    monkeypatch.setenv("PATH", os.pathsep.join(map(str, folders)))


def pp2crn(*arguments, stdin=None):
    result = subprocess.run(
        [BINARY, *map(str, arguments)], input=stdin, capture_output=True, text=True, check=False
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


def export(network, name):
    pp2crn("-", "-o", name, stdin=network)
    return name


def example(name):
    return ROOT / "examples" / name


def recipe(tool):
    names = {"__name__": "recipe"}
    exec(RECIPES[tool], names)  # noqa: S102
    return SimpleNamespace(**names)
