"""Published models, from the folder that MODELS names, and models that outside tools write."""

import csv
import io
import json
import os
import subprocess
from pathlib import Path

import pytest
from conftest import BINARY, export, pp2crn, recipe
from drift import TOLERANCE, drift_error

MODELS = Path(os.environ.get("MODELS", "")).resolve()
published = pytest.mark.skipif("MODELS" not in os.environ, reason="needs the published models")


@published
@pytest.mark.parametrize("number", [2, 26, 40, 92, 233])
def test_the_drift_is_that_of_libroadrunner(number):
    assert drift_error(BINARY, MODELS / f"BIOMD{number:010}.xml") < TOLERANCE


@published
@pytest.mark.parametrize("number", [10, 12])
def test_other_laws_are_refused_by_name(number):
    assert "in the reaction `" in drift_error(BINARY, MODELS / f"BIOMD{number:010}.xml")


@published
def test_one_model_in_two_formats_is_one_process():
    net, sbml = (
        json.loads(pp2crn(MODELS / f"multistate.{kind}", "--format", "json")) for kind in ("net", "xml")
    )
    assert [net[field] for field in ("species", "reactions", "groups")] == [
        sbml[field] for field in ("species", "reactions", "groups")
    ]


@published
def test_a_large_model_ends_where_bionetgen_does():
    theirs = recipe("BioNetGen").final_counts(str(MODELS / "egfr_net.net"), 1)
    flags = ["--time", 1, "--samples", 1, "--runs", 8, "--seed", 1, "--csv", "-"]
    groups = [name for name in theirs if name != "time"]
    table = pp2crn("simulate", MODELS / "egfr_net.net", "--watch", ",".join(groups), *flags)
    *_, ours = csv.DictReader(io.StringIO(table))
    for name in groups:
        mean = float(ours[f"{name}-mean"])
        assert abs(theirs[name] - mean) <= 6 * max(float(ours[f"{name}-sd"]), mean**0.5), name


def test_what_antimony_and_bionetgen_make_of_an_export_reads_back():
    network = "A @i 9; B @i 0; 2 A -> B [0.7]; 2 A -> A + B [0.25]; B -> 3 A [2]; B -> 3 A [1]"
    Path("again.xml").write_text(recipe("Antimony").to_sbml(export(network, "model.ant")))
    actions = "generate_network({overwrite=>1})\n"
    Path("rules.bngl").write_text(Path(export(network, "model.bngl")).read_text() + actions)
    subprocess.run(["perl", recipe("BioNetGen").BNG2, "rules.bngl"], check=True, capture_output=True)
    for name in ("again.xml", "rules.net"):
        rates = {}
        for reaction in json.loads(pp2crn(name, "--format", "json"))["reactions"]:
            sizes = tuple(sum(reaction[side].values()) for side in ("reactants", "products"))
            rates[sizes] = rates.get(sizes, 0) + reaction["rate"]
        assert rates == pytest.approx({(2, 1): 0.7, (2, 2): 0.25, (1, 3): 3})
    assert recipe("BioNetGen").final_counts(export(network, "model.net"), 1)["A"] >= 0
