"""Exact chances and times."""

import math
from decimal import Decimal
from pathlib import Path

import pp2crn
import pytest
from conftest import command, command_json


def test_it_is_the_command_s():
    analysis = pp2crn.example("approximate").analyze(input={"a": range(4, 9), "b": 4}, watch="U")
    flags = ["analyze", "approximate.crn", "--input", "a=4..=8,b=4", "--watch", "U"]
    assert analysis.to_dict() == command_json(*flags)
    assert analysis.plot() == command(*flags, "--plot", "-").stdout
    assert repr(analysis) == command(*flags).stdout.rstrip()
    assert analysis.rows["true"][2] == pytest.approx(191 / 256, rel=1e-12)
    assert analysis.rows["input.a"].tolist() == [4, 5, 6, 7, 8] and analysis.growth["sizes"] == [10, 12]
    with pytest.raises(pp2crn.Error, match="of one input"):
        _ = analysis.distribution


def test_a_distribution_is_a_table():
    analysis = pp2crn.parse("-> X [k = 3]", "crn").analyze(time=1, distribution="x.csv")
    poisson = [math.exp(-3) * 3**count / math.factorial(count) for count in range(9)]
    assert analysis.distribution["probability"][:9].tolist() == pytest.approx(poisson, rel=1e-9)
    assert Path("x.csv").read_text().startswith("name,count,probability\nX,0,0.0497870683")


def test_no_number_becomes_0_or_infinite():
    far = pp2crn.parse("-> X; X ->", "crn").analyze(until="[X] >= 300").rows["until_time"].item()
    assert Decimal("1e600") < far < Decimal("1e620")
    assert (
        pp2crn.parse("A @initial 1; A -> B; B -> A", "crn").analyze().rows["silence_time"].item() == math.inf
    )


def test_a_limit_warns_and_keeps_the_rows(majority):
    with pytest.warns(pp2crn.Warning, match="raise it with max_configurations"):
        analysis = majority.analyze(input={"a": range(1, 50), "b": 3}, max_configurations=15)
    assert not analysis.complete and 0 < len(analysis.rows) < 49


def test_no_digit_is_made_up():
    large = pp2crn.parse("#! input: A\nX @initial 9007199254740992; A -> X", "crn").analyze(input=[0, 1])
    assert large.rows["mean.X"].tolist() == [2**53, 2**53 + 1]
    rare = pp2crn.parse("S @initial 1; S -> X [k = 1e-20]; X -> 2 X", "crn")
    with pytest.warns(pp2crn.Warning, match="No digit of the mean of X"):
        analysis = rare.analyze(time=60, max_work=1e8)
    assert not analysis.complete and analysis.rows["mean"].item() == {"S": 1}
