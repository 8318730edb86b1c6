"""A species keeps its meaning under any name, in every tool."""

import builtins
import inspect
import keyword
import math
import re
import string
from pathlib import Path

import gillespy2
import pytest
from conftest import ROOT, export, recipe
from gillespy2.solvers.cpp.build.template_gen import SanitizedModel

OWN_IDS = ["cell", "crn", "k0", "k1", "r0", "r1", "two", "one_item", "substance", "bound", "s_time"]
SUSPECTS = ["Time", "TIME", "Pi", "INF", "NaN", "volume", "second", "item", "double", "main", "Votes_true"]
FRAGMENTS = ["endmodule", "truncatedExponential", "truncatedGamma", "truncatedNormal", "truncatedPoisson"]
LISTED = re.findall(r'&str =\s+"([^"]*)"', (ROOT / "src/format/reserved.rs").read_text(encoding="utf-8"))
# Each word that GillesPy2 quotes where it checks a name or looks one up.
LOOKUPS = (gillespy2.Model.get_element, gillespy2.Model._problem_with_name, SanitizedModel)
QUOTED = [word for code in LOOKUPS for word in re.findall(r"""['"](\w+)['"]""", inspect.getsource(code))]
WORDS = [
    *QUOTED,
    *gillespy2.Model.reserved_names,
    *string.ascii_letters,
    *keyword.kwlist,
    *dir(math),
    *filter(str.islower, dir(builtins)),
]
NAMES = sorted(
    {n for n in [*WORDS, *OWN_IDS, *SUSPECTS, *FRAGMENTS, *" ".join(LISTED).split()] if n[0].isalpha()}
)
# Each pair of molecules turns into one more of `Done`. A misread name stalls or overshoots.
NETWORK = "#! true: Done\n" + "\n".join(f"2 {name} -> Done; {name} @i 3" for name in NAMES)


@pytest.mark.parametrize("tool", ["libRoadRunner", "COPASI", "GillesPy2"])
def test_sbml(tool):
    [counts] = recipe(tool).final_counts(export(NETWORK, "model.xml"), 100)
    assert counts.pop("Done") == len(NAMES)
    assert list(counts.values()) == [1] * len(NAMES)


def test_antimony():
    sbml = recipe("Antimony").to_sbml(export(NETWORK, "model.ant"))
    [counts] = recipe("libRoadRunner").final_counts(sbml, 100)
    assert counts.pop("Done") == len(NAMES)
    assert list(counts.values()) == [1] * len(NAMES)


@pytest.mark.parametrize("name", ["model.bngl", "model.net"])
def test_bionetgen(name):
    assert recipe("BioNetGen").final_counts(export(NETWORK, name), 100)["Done"] == len(NAMES)


def test_storm():
    relay = "\n".join(f"{one} -> {other}; {other} @i 0" for one, other in zip(NAMES, [*NAMES[1:], "Done"]))
    path = export(f"#! true: Done\n{NAMES[0]} @i 1\n{relay}", "model.prism")
    assert recipe("Storm").check(path, 'T=? [ F "output_true" ]') == pytest.approx(len(NAMES), rel=1e-4)


def test_an_ordinary_name_is_the_sbml_id():
    text = Path(export("A + prey -> time", "model.xml")).read_text(encoding="utf-8")
    assert re.findall(r'<species id="(\w+)"', text) == ["A", "prey", "s_time"]
