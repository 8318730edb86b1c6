"""Holds each outside model to itself with an event that never comes, and to its own export.

A network is compared reaction by reaction, and any other model by runs from one seed. No outside tool is needed.
"""

import json
import math
import os
import re
import shutil
import subprocess
from collections import Counter
from pathlib import Path
from statistics import fmean, variance

import pytest
from conftest import BINARY

FOLDERS = [Path(os.environ[name]).resolve() for name in ("MODELS", "DSMTS") if name in os.environ]
LARGEST_FILE = 1_000_000
MATH = '<math xmlns="http://www.w3.org/1998/Math/MathML">{}</math>'
IDLE_EVENT = (
    f"<event><trigger>{MATH.format('<false/>')}</trigger><listOfEventAssignments>"
    f'<eventAssignment variable="idle_">{MATH.format("<cn>2</cn>")}</eventAssignment>'
    "</listOfEventAssignments></event>"
)


def output(*arguments):
    """None if the command refuses."""
    result = subprocess.run([BINARY, *map(str, arguments)], capture_output=True, text=True, check=False)
    assert result.returncode in (0, 2), result.stderr
    return result.stdout if result.returncode == 0 else None


def with_idle_event(text):
    """A `.net` file has no events, so it gets a reaction that reads the time and does nothing."""
    if "end reactions" in text:
        return text.replace("end reactions", "999999 0 0 0*time()\nend reactions", 1)
    text = text.replace("</listOfCompartments>", '<compartment id="idle_" size="1"/></listOfCompartments>')
    if "</listOfEvents>" in text:
        return text.replace("</listOfEvents>", f"{IDLE_EVENT}</listOfEvents>")
    return text.replace("</model>", f"<listOfEvents>{IDLE_EVENT}</listOfEvents></model>")


def are_alike(one, other):
    """Numbers may differ by rounding, and the second may have more names."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() <= other.keys() and all(are_alike(one[key], other[key]) for key in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(are_alike, one, other))
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-300)
    return one == other


def network(*model):
    """The counts at the start, and the rate of each reaction that can change them."""
    text = output(*model, "--format", "json")
    if text is None:
        return None
    parsed, rates = json.loads(text), Counter()
    for each in parsed["reactions"]:
        if each["rate"] > 0 and each["reactants"] != each["products"]:
            rates[str([sorted(each[side].items()) for side in ("reactants", "products")])] += each["rate"]
    return [[each.get("initial") for each in parsed["species"]], sorted(map(list, rates.items()))]


def ends(*model, runs=1):
    """The time of each run, and its last values."""
    flags = ["--time", 100, "--max-events", 300, "--runs", runs, "--threads", 1, "--seed", 1, "--json"]
    text = output("simulate", *model, *flags)
    return text and [{"": run["time"], **run["watched"]} for run in json.loads(text)["runs"]]


def agree_in_means(one, other):
    """For two forms of a model whose runs draw other random numbers."""
    samples = [ends(*one, runs=100)]
    if samples[0] is None:
        # An export may go a few molecules further before a negative law stops it.
        return True
    samples.append(ends(*other, runs=100))
    if samples[1] is None:
        return False
    for name in samples[0][0]:
        ours, theirs = ([run[name] for run in sample] for sample in samples)
        allowed = 5 * math.sqrt((variance(ours) + variance(theirs)) / len(ours)) + 1e-9 * abs(fmean(ours))
        if abs(fmean(ours) - fmean(theirs)) > allowed:
            return False
    return True


def verdict(path, scale):
    Path("idle").write_text(with_idle_event(path.read_text(encoding="utf-8")), encoding="utf-8")
    plain, idle = [path, *scale], ["idle", *scale]
    export = output(*plain, "--format", "sbml")
    if export is None:
        return "refused" if ends(*plain) is None and ends(*idle) is None else "NO EXPORT"
    Path("export.xml").write_text(export, encoding="utf-8")
    if reactions := network(*plain):
        # The two engines draw other numbers, so the process of a network is read back as one.
        process = re.sub("(?s)<listOfEvents>.*</listOfEvents>", "", output(*idle, "--format", "sbml"))
        Path("process.xml").write_text(process, encoding="utf-8")
        if not are_alike(reactions, network("process.xml")) and not agree_in_means(plain, idle):
            return "DIFFERS WITH AN EVENT"
        return "same network" if are_alike(reactions, network("export.xml")) else "EXPORT DIFFERS"
    expected = ends(*plain)
    if not are_alike(expected, ends(*idle)):
        return "DIFFERS WITH AN EVENT"
    if are_alike(expected, ends("export.xml")):
        return "same run" if expected else "same failure"
    return "same means, if any" if agree_in_means(plain, ["export.xml"]) else "EXPORT DIFFERS"


@pytest.mark.skipif(not FOLDERS, reason="needs the published models")
@pytest.mark.parametrize("scale", [[], ["--scale", 1000]], ids=["molecules", "scaled"])
def test_an_idle_event_and_an_export_change_no_model(scale):
    paths = []
    for folder in FOLDERS:
        paths += [*folder.glob("*.xml"), *folder.glob("*.net")]
        for archive in folder.glob("*.tar.xz"):
            shutil.unpack_archive(archive)
    paths += Path().glob("*/*.xml")
    verdicts = {str(path): verdict(path, scale) for path in paths if path.stat().st_size <= LARGEST_FILE}
    tally = Counter(verdicts.values())
    print(tally)
    assert {path: why for path, why in verdicts.items() if why.isupper()} == {}
    assert tally["same network"] > 0 and tally["same run"] > 0
