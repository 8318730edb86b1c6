"""Networks that compute functions."""

import pickle

import pp2crn
import pytest


def test_the_outputs_are_watched_unasked():
    network = pp2crn.compute("q = a / 7, r = a % 7")
    runs = network.simulate(input={"a": range(30)}, seed=1).runs
    assert network.target == "leaderless"
    assert network.outputs == pickle.loads(pickle.dumps(network)).outputs == ["q", "r"]
    assert list(zip(runs["watched.q"], runs["watched.r"], strict=True)) == [divmod(a, 7) for a in range(30)]
    assert network.prove().outcome == "proved"


def test_a_file_with_computes_is_a_function():
    function = pp2crn.parse("param k = 2; computes max(a, k * b) + 1;", params={"k": 3})
    assert isinstance(function, pp2crn.Function)
    assert (function.outputs, function.compile().target) == (["y"], "leader")
    assert function.simulate(input={"a": 4, "b": 5}).runs["watched.y"].item() == 16
    assert function.verify(input={"a": range(3), "b": range(3)}).outcome == "confirmed"
    with pytest.raises(pp2crn.Error, match=r"target=.leader."):
        function.compile("leaderless")


def test_check_tells_how_the_outputs_behave():
    for text, expected in [
        ("min(a, b)", (True, False)),
        ("max(a, b)", (True, True)),
        ("a / 3", (False, False)),
    ]:
        sizes = pp2crn.compute(text).check()
        assert (sizes.rate_independent, sizes.consumes_output) == expected
    assert pp2crn.decide("a > b", target="leaderless").check().rate_independent is None


def test_a_negative_value_needs_an_assumption():
    with pytest.raises(pp2crn.Error, match="-1 for input a=0,b=1"):
        pp2crn.compute("a - b")
    network = pp2crn.compute("a - b", assume="a >= b")
    assert network.claims == {"assumes": "a >= b", "ensures": "[y] == a - b"}
    assert network.prove().outcome == "proved"
