"""The outside tools load compiled networks and reach the program's answer."""

import json
import re
import subprocess
import sys
from pathlib import Path

import libsbml
import pytest
from conftest import PAGE, RECIPES, ROOT, example, export, pp2crn, recipe

SIMULATORS = ["libRoadRunner", "COPASI", "GillesPy2"]


def final_votes(tool, arguments, time):
    """The votes that are present at the end of each of three runs."""
    pp2crn(*arguments, "-o", "model.xml")
    votes = {s["name"]: s.get("vote") for s in json.loads(pp2crn(*arguments, "--format", "json"))["species"]}
    ends = recipe(tool).final_counts("model.xml", time, runs=3)
    return [{votes[name] for name in votes if counts[name] > 0} - {None} for counts in ends]


@pytest.mark.parametrize("tool", RECIPES)
def test_the_recipe_runs_as_printed(tool):
    for command in re.findall(r"^\$ (.*)", PAGE, re.MULTILINE):
        subprocess.run(command, shell=True, check=True)
    Path("recipe.py").write_text(RECIPES[tool], encoding="utf-8")
    printed = subprocess.check_output([sys.executable, "recipe.py"], text=True)
    assert float(printed.split()[-1]) == (5 if tool == "crnsimulator" else 1)


@pytest.mark.parametrize("tool", SIMULATORS)
@pytest.mark.parametrize("target", ["protocol", "leader"])
@pytest.mark.parametrize(("total", "answer"), [(3, False), (4, True)])
def test_figure_1_is_decided(tool, target, total, answer):
    arguments = [example("figure1.pp"), "--target", target, "--input", total]
    assert final_votes(tool, arguments, 20_000) == [{answer}] * 3


@pytest.mark.parametrize(("total", "answer"), [(7, False), (8, True), (12, True), (13, False)])
def test_libroadrunner_settles_on_a_band_at_the_default_rates(total, answer):
    arguments = [ROOT / "tests/counting/band.pp", "--input", total]
    assert final_votes("libRoadRunner", arguments, 20_000) == [{answer}] * 3


@pytest.mark.parametrize("tool", SIMULATORS)
@pytest.mark.parametrize("target", ["protocol", "leader"])
@pytest.mark.parametrize(("a", "b"), [(31, 30), (30, 30), (3, 40)])
def test_a_majority_is_decided(tool, target, a, b):
    arguments = ["--decide", "a > b", "--target", target, "--input", f"a={a},b={b}"]
    assert final_votes(tool, arguments, 200) == [{a > b}] * 3


@pytest.mark.parametrize(("a", "b"), [(7, 2), (3, 5)])
def test_copasi_decides_eight_comparisons_with_large_constants(a, b):
    atoms = [f"{999_983 - 17 * i}*a - {786_431 + i}*b >= {1_048_573 - i}" for i in range(8)]
    arguments = ["--decide", " && ".join(atoms), "--target", "leader", "--input", f"a={a},b={b}"]
    assert final_votes("COPASI", arguments, 2000) == [{a > b}] * 3


def test_copasi_loads_the_leaderless_network_for_1412_and_runs_its_election():
    arguments = [example("threshold.pp"), "-D", "n=4", "--input", 20, "--miss-rate", 1e-9]
    pp2crn(*arguments, "-o", "model.xml")
    counts = next(recipe("COPASI").final_counts("model.xml", 1000))
    assert sum(count for name, count in counts.items() if name.startswith("R_")) == 20
    assert counts["W_F"] == counts["Start_F"] == 1


def complaints(path):
    document = libsbml.readSBMLFromFile(path)
    document.checkConsistency()
    return [document.getError(i).getMessage() for i in range(document.getNumErrors())]


@pytest.mark.parametrize(
    "path",
    sorted(path for path in (ROOT / "examples").iterdir() if path.suffix != ".xml"),
    ids=lambda path: path.name,
)
def test_libsbml_reports_nothing_on_an_example(path):
    for flags in [[], ["--target", "leader"]] if path.suffix == ".pp" else [[]]:
        pp2crn(path, *flags, "-o", "model.xml")
        assert complaints("model.xml") == []


@pytest.mark.parametrize("target", ["protocol", "leader"])
def test_libsbml_reports_nothing_on_a_predicate(target):
    pp2crn("--decide", "a > b && total % 3 == 1", "--target", target, "-o", "model.xml")
    assert complaints("model.xml") == []


def test_libsbml_reports_nothing_on_the_paper_target():
    pp2crn("-", "--target", "paper", "-o", "model.xml", stdin="registers x; proc main() { output true; }")
    assert complaints("model.xml") == []


@pytest.mark.parametrize("network", ["A @i 3", "-> A; A ->; ->; 3 A + 2 B -> 4 C [1e-30]; A -> A [0]"])
def test_libsbml_reports_nothing_on_odd_reactions(network):
    assert complaints(export(network, "model.xml")) == []


@pytest.mark.parametrize("target", ["protocol", "leader"])
def test_crnsimulator_reads_what_check_counts(target):
    arguments = [example("threshold.pp"), "--target", target, "--miss-rate", "1e-9"]
    pp2crn(*arguments, "-o", "model.crn")
    size = json.loads(pp2crn("check", *arguments, "--json"))
    reactions, species = recipe("crnsimulator").read("model.crn")
    assert (len(species), len(reactions)) == (size["species"], size["reactions"])
    assert {float(rate) for _, _, [rate] in reactions} == {1, 1e-9}


def test_the_tutorial_ends_in_libroadrunner():
    page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    last = dict(re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL))
    Path("pair.pp").write_text(last["pp"], encoding="utf-8")
    subprocess.run(last["console"].splitlines()[0].removeprefix("$ "), shell=True, check=True)
    assert subprocess.check_output([sys.executable, "-c", last["python"]], text=True) == "1.0\n"
