"""libRoadRunner ends on a function's value, with molecules and as a differential equation, under any rates."""

import json
import random
import re

import pytest
import roadrunner
from conftest import example, export, pp2crn, recipe


def relu(x):
    return max(x, 0)


def relu_network(a, b):
    apart = abs(2 * a - 3 * b)
    return {"far": relu(apart - (a + b)), "near": relu(2 * (a + b) - apart)}


def with_bias(a, b):
    return {"y": relu(5 * relu(7 * a - 11 * b + 400) - 13 * relu(b - a - 20) + 250)}


CASES = {
    "max": (["--compute", "max(a, b)"], lambda a, b: {"y": max(a, b)}),
    "abs": (["--compute", "abs(a - b)"], lambda a, b: {"y": abs(a - b)}),
    "relu": ([example("relu.pp")], relu_network),
    "bias": (["--compute", "max(5*max(7*a - 11*b + 400, 0) - 13*max(b - a - 20, 0) + 250, 0)"], with_bias),
}
INPUTS = [(300, 70), (40, 260), (150, 110)]


def with_random_rates(arguments, a, b, seed):
    """Each reaction gets its own constant, from 0.1 to 10."""
    chance = random.Random(seed)
    network = pp2crn(*arguments, "--input", f"a={a},b={b}")
    return re.sub(r"\[k = .*\]", lambda _: f"[k = {10 ** chance.uniform(-1, 1)}]", network)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize(("seed", "counts"), list(enumerate(INPUTS)))
def test_both_kinds_of_simulation_end_on_the_value(name, seed, counts):
    arguments, function = CASES[name]
    model, expected = export(with_random_rates(arguments, *counts, seed), "model.xml"), function(*counts)
    assert json.loads(pp2crn("check", model, "--json"))["rate_independent"]

    for ends in recipe("libRoadRunner").final_counts(model, 2000, runs=3):
        assert {output: ends[output] for output in expected} == expected

    amounts = roadrunner.RoadRunner(model).simulate(0, 2000, 200, list(expected))[-1]
    assert dict(zip(expected, amounts, strict=True)) == pytest.approx(expected, rel=0.01, abs=0.01)


def test_a_choice_and_a_remainder_are_exact_with_molecules():
    arguments = ["--compute", "q = a / 7, r = a % 7, y = if a > 2*b { a } else { 3*b }"]
    model = export(with_random_rates(arguments, 101, 50, seed=1), "model.xml")
    assert not json.loads(pp2crn("check", model, "--json"))["rate_independent"]
    for ends in recipe("libRoadRunner").final_counts(model, 5000, runs=3):
        assert (ends["q"], ends["r"], ends["y"]) == (14, 3, 101)
