"""Published models, from the folder that MODELS names, and models that outside tools write."""

import csv
import io
import json
import os
import shutil
import subprocess
from collections import Counter
from pathlib import Path
from statistics import fmean, stdev

import libsbml
import pytest
from conftest import BINARY, example, export, pp2crn, recipe
from drift import TOLERANCE, drift_error
from semantic import fault

MODELS = Path(os.environ.get("MODELS", "")).resolve()
published = pytest.mark.skipif("MODELS" not in os.environ, reason="needs the published models")

LAWS = """begin parameters
 1 k 0.7
 2 K 2
 3 n 2.5
end parameters
begin functions
 1 rate() if(Both>1,k*exp(-Both/9),0)
end functions
begin species
 1 A() 6
 2 E() 2
 3 B() 1
 4 C() 1
 5 D() 1
 6 F() 1
end species
begin reactions
 1 1,2 3,2 MM k K
 2 1,2 4,2 Sat k K
 3 4,2 5,2 Hill k K n
 4 3,3 6 0.5*Sat k K K
 5 5,5 1 rate
end reactions
begin groups
 1 Both 1,2*3
end groups
"""


def unpacked(name, suffix):
    shutil.unpack_archive(MODELS / f"{name}.tar.xz")
    return sorted(Path(name).resolve().glob(f"*{suffix}"))


@published
@pytest.mark.parametrize("number", [2, 10, 12, 26, 40, 92, 233])
def test_the_drift_is_that_of_libroadrunner(number):
    assert drift_error(BINARY, MODELS / f"BIOMD{number:010}.xml") < TOLERANCE


@published
def test_curated_models_are_read_as_libroadrunner_reads_them():
    errors = {path.stem: drift_error(BINARY, path) for path in unpacked("biomodels", ".xml")}
    refused = [name for name, error in errors.items() if isinstance(error, str)]
    assert len(errors) > 180 and refused == ["BIOMD0000000113", "BIOMD0000000775"]
    assert {name: error for name, error in errors.items() if name not in refused and error >= TOLERANCE} == {}


@published
def test_runs_follow_the_tables_of_the_sbml_test_suite():
    faults = Counter(fault(BINARY, path) for path in unpacked("semantic", ".xml"))
    assert faults == {None: 254, "the table has a negative amount": 5}


def test_bionetgen_integrates_its_laws_to_where_a_large_run_ends():
    Path("laws.net").write_text(LAWS)
    program = Path(recipe("BioNetGen").BNG2).with_name("bin") / "run_network"
    subprocess.run(
        [program, "-o", "out", "-p", "cvode", "-g", "laws.net", "laws.net", "2", "1"],
        check=True,
        capture_output=True,
    )
    theirs = [float(cell) for cell in Path("out.cdat").read_text().splitlines()[-1].split()[1:]]
    table = pp2crn(
        "simulate", "laws.net", "--scale", 1e5, "--time", 2, "--samples", 1, "--seed", 1, "--csv", "-"
    )
    assert [int(cell) / 1e5 for cell in table.splitlines()[-1].split(",")[1:]] == pytest.approx(
        theirs, abs=0.03
    )


@pytest.mark.parametrize("tool", ["libRoadRunner", "COPASI"])
def test_an_export_with_an_event_is_valid_and_runs_elsewhere(tool):
    pp2crn(example("lockdown.xml"), "-o", "model.xml")
    document = libsbml.readSBML("model.xml")
    document.checkConsistency()
    assert document.getNumErrors(libsbml.LIBSBML_SEV_ERROR) == 0
    runs = 200
    report = json.loads(pp2crn("simulate", "model.xml", "--time", 60, "--runs", runs, "--seed", 1, "--json"))
    ours = [run["watched"]["R"] for run in report["runs"]]
    theirs = [counts["R"] for counts in recipe(tool).final_counts("model.xml", 60, runs)]
    assert fmean(theirs) == pytest.approx(fmean(ours), abs=4 * stdev(ours) * (2 / runs) ** 0.5)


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
