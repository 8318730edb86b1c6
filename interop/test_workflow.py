"""The Snakemake workflow gives what one run of the whole job gives."""

import json
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from conftest import ROOT, example, pp2crn


def test_the_merged_result_equals_a_single_run():
    settings = ["--config", "first=2", "last=8", "parts=3", "runs=20"]
    subprocess.run(["snakemake", "-s", ROOT / "workflow/Snakefile", "--cores", "2", *settings], check=True)
    whole = pp2crn("simulate", example("figure1.pp"), "--input", "2..=8", "--runs", 20, "--seed", 1, "--json")
    assert Path("results/merged.json").read_text() == whole
    assert [row["true"]["share"] for row in json.loads(whole)["summary"]] == [0, 0, 1, 1, 1, 0, 0]
    assert {run["input"] for run in json.loads(Path("results/shards/5-2.json").read_text())["runs"]} == {5}
    assert ElementTree.parse("results/sweep.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize(
    ("settings", "inputs"),
    [
        (["last=1"], [0, 1]),
        (["first=3", "last=3"], [3]),
        (["program=two.pp", "inputs=a=1..=2,b=0..1"], [{"a": 1, "b": 0}, {"a": 2, "b": 0}]),
    ],
)
def test_a_copy_works_by_itself(settings, inputs):
    shutil.copy(ROOT / "workflow/Snakefile", ".")
    shutil.copy(example("majority.pp"), "two.pp")
    subprocess.run(["snakemake", "--cores", "2", "--config", "runs=1e1", *settings], check=True)
    summary = json.loads(Path("results/merged.json").read_text())["summary"]
    assert [(row["input"], row["runs"]) for row in summary] == [(input, 10) for input in inputs]


def test_every_setting_makes_it_run_again():
    Path("wrapped").write_text('#!/bin/sh\ntouch used\nexec pp2crn "$@"\n')
    Path("wrapped").chmod(0o755)
    settings = {
        "program": str(example("figure1.pp")),
        "inputs": "3,4,5",
        "parts": 2,
        "runs": 4,
        "seed": 1,
        "flags": "",
    }
    changes = [{"inputs": "5,6,7"}, {"inputs": "5,6"}, {"parts": 1}, {"runs": 3}, {"seed": 2}]
    changes += [
        {"flags": "--target leader"},
        {"program": str(example("nonempty.pp"))},
        {"pp2crn": "./wrapped"},
    ]
    for change in [{}, *changes]:
        settings |= change
        Path("settings.json").write_text(json.dumps(settings))
        flags = ["--cores", "2", "--configfile", "settings.json"]
        subprocess.run(["snakemake", "-s", ROOT / "workflow/Snakefile", *flags], check=True)
        job = ["--input", settings["inputs"], "--runs", settings["runs"], "--seed", settings["seed"]]
        whole = pp2crn("simulate", settings["program"], *job, *settings["flags"].split(), "--json")
        assert Path("results/merged.json").read_text() == whole, change
    assert Path("used").exists()
