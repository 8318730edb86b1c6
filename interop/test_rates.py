"""Each format states the same stochastic process, by closed forms that depend on the rates."""

import json
import math
from collections import Counter
from pathlib import Path

import pytest
import stormpy
from conftest import example, export, pp2crn, recipe

RUNS = 2000
# Each reaction can fire once, and its last product shows whether it has.
ONE_SHOTS = {
    "2 A -> P [0.7]; A @i 2": ("P", 0.7),
    "2 B -> Q [0.7]; B @i 1": ("Q", 0),
    "2 C -> C + R [0.7]; C @i 2": ("R", 0.7),
    "3 D -> S [0.2]; D @i 4": ("S", 0.2 * math.comb(4, 3)),
    "2 E + F -> 2 E + U [0.1]; E @i 4; F @i 1": ("U", 0.1 * math.comb(4, 2)),
    "3 G + H -> G + V [0.05]; G @i 5; H @i 1": ("V", 0.05 * math.comb(5, 3)),
}
NETWORK = "\n".join(ONE_SHOTS)


def assert_closed_forms(all_counts):
    all_counts = list(all_counts)
    assert len(all_counts) == RUNS
    for product, propensity in ONE_SHOTS.values():
        chance = 1 - math.exp(-propensity)
        share = sum(counts[product] for counts in all_counts) / RUNS
        assert share == pytest.approx(chance, abs=4 * math.sqrt(chance * (1 - chance) / RUNS)), product


@pytest.mark.parametrize("tool", ["libRoadRunner", "COPASI", "GillesPy2"])
def test_sbml(tool):
    assert_closed_forms(recipe(tool).final_counts(export(NETWORK, "model.xml"), 1, RUNS))


def test_antimony():
    sbml = recipe("Antimony").to_sbml(export(NETWORK, "model.ant"))
    assert_closed_forms(recipe("libRoadRunner").final_counts(sbml, 1, RUNS))


@pytest.mark.parametrize("name", ["model.bngl", "model.net"])
def test_bionetgen(name):
    """Each reaction restores its reactants at once, so it fires as a Poisson process."""
    shapes = [(2, 0), (2, 1), (2, 2), (3, 0), (3, 1), (3, 2), (1, 1), (0, 0)]
    lines = []
    for i, (taken, kept) in enumerate(shapes):
        lines.append(f"{taken} A{i} -> {kept} A{i} + B{i} + N{i} [0.7]; A{i} @i 3")
        lines.append(f"B{i} -> {taken - kept} A{i} [1000000]")
    counts = recipe("BioNetGen").final_counts(export("\n".join(lines), name), 5000)
    for i, (taken, _) in enumerate(shapes):
        mean = 5000 * 0.7 * math.comb(3, taken)
        assert counts[f"N{i}"] == pytest.approx(mean, abs=4 * math.sqrt(mean)), shapes[i]


@pytest.mark.parametrize("reaction", ONE_SHOTS)
def test_storm(reaction):
    product, propensity = ONE_SHOTS[reaction]
    path = export(f"#! true: {product}\n{reaction}", "model.prism")
    chance = recipe("Storm").check(path, 'P=? [ F<=1 "output_true" ]')
    assert chance == pytest.approx(1 - math.exp(-propensity), abs=1e-5)


def test_storm_on_a_growing_network():
    path = export("#! true: X\n-> X [2]; X -> [0.5]", "model.prism")
    assert recipe("Storm").check(path, 'P=? [ F[1,1] "output_true" ]') == pytest.approx(
        1 - math.exp(-4 * (1 - math.exp(-0.5))), abs=1e-5
    )
    assert recipe("Storm").check(path, 'P=? [ F<=1 "at_bound" ]') < 1e-9


@pytest.mark.parametrize("target", ["leader", "protocol"])
def test_storm_agrees_with_verify_and_simulate(target):
    arguments = [example("at_least.pp"), "--target", target, "--input", 3, "--miss-rate", 1]
    pp2crn(*arguments, "-o", "model.prism")
    model = stormpy.build_model(stormpy.parse_prism_program("model.prism", prism_compatibility=True))
    [row] = json.loads(pp2crn("verify", *arguments, "--level", "network", "--json"))["rows"]
    assert row["configurations"] == model.nr_states

    chance = recipe("Storm").check("model.prism", 'P=? [ F[20,20] "output_true" ]')
    flags = ["--time", 20, "--runs", 20_000, "--seed", 1, "--max-proof", 0, "--json"]
    [summary] = json.loads(pp2crn("simulate", *arguments, *flags))["summary"]
    assert 0.05 < chance < 0.95
    assert summary["true"]["share"] == pytest.approx(chance, abs=4 * math.sqrt(0.25 / 20_000))


def test_crnsimulator():
    reactions, counts = recipe("crnsimulator").read(export(NETWORK, "model.crn"))
    propensities = {
        products[-1]: float(rate) * math.prod(math.comb(int(counts[s]), n) for s, n in Counter(taken).items())
        for taken, products, [rate] in reactions
    }
    assert propensities == pytest.approx(dict(ONE_SHOTS.values()))


def test_the_reader_agrees_with_crnsimulator():
    text = "A + 2C -> E [k = 13.78]; E + F <=> 2 A [kf = 13, kr = 1e-2]\n<=> A [fw=15, bw=6]\nB+B->\nA @i 3e1"
    Path("peer.crn").write_text(text)
    reactions, counts = recipe("crnsimulator").read("peer.crn")
    expected = []
    for taken, made, rates in reactions:
        for left, right, rate in zip([taken, made], [made, taken], rates):
            expected.append({"reactants": Counter(left), "products": Counter(right), "rate": float(rate)})
    ours = json.loads(pp2crn("peer.crn", "--format", "json"))
    assert ours["reactions"] == expected
    assert {species["name"]: species["initial"] for species in ours["species"]} == counts
