"""Networks from reactions and from transition functions."""

import pp2crn
import pytest


def pool(first, second):
    """Counts to 4, with states that are no names."""
    total = first[0] + second[0]
    return ((4, True), (4, True)) if total >= 4 else ((total, False), (0, False))


def test_a_transition_function_makes_a_network_like_any_other():
    network = pp2crn.from_transitions(
        pool, {"total": (1, False)}, output=lambda state: state[1], decides="total >= 4"
    )
    assert set(network.states) == {(0, False), (1, False), (2, False), (3, False), (4, True)}
    assert network.verify(range(1, 7)) and network.prove() and network.prove(claim="total >= 5").input == 4
    run = network.simulate(9, watch=[(4, True)], time=1e3, seed=1).runs.iloc[0]
    assert run.output and run.watched == {network.states[4, True]: 9}
    assert pp2crn.parse(network.write(format="sbml")).verify(range(1, 7))


@pytest.mark.parametrize(("symmetric", "chance"), [(False, 0.25), (True, 0.5)])
def test_an_epidemic_takes_the_meetings_that_it_should(symmetric, chance):
    rule = {("ill", 0): {("ill", "ill"): 0.5}}
    network = pp2crn.from_transitions(rule, [0], init={"ill": 1}, symmetric=symmetric)
    times = network.simulate({0: 19}, runs=3000, seed=1).runs.silence_parallel_time
    meetings = sum(20 * 19 / 2 / (ill * (20 - ill) * chance) for ill in range(1, 20))
    assert abs(times.mean() - meetings / 20) < 4 * times.sem()


def test_reactions_are_text_or_tuples():
    reactions = ["L + L -> L + F [2]", (["F", 1], {"1": 2}, 0.5), ("F", [])]
    network = pp2crn.from_reactions(reactions, inputs={"n": "L"}, ensures="[L] == 1")
    assert list(map(str, network.reactions)) == [
        "2 L -> L + F [k = 2.0]",
        "F + s_1 -> 2 s_1_2 [k = 0.5]",
        "F ->",
    ]
    assert network.prove()


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (lambda a, b: (a + b, b), "more than 50 states"),
        (lambda a, b: a, "two hashable states"),
        (lambda a, b: ([a], b), "two hashable states"),
        (lambda a, b: {(0, 0): 0.7, (0, 1): 0.7}, "more than 1"),
    ],
)
def test_a_faulty_rule_is_named(rule, words):
    with pytest.raises(pp2crn.Error, match=words):
        pp2crn.from_transitions(rule, [1], max_states=50)


def test_the_smallest_protocol_has_its_bound_and_its_price():
    with pytest.warns(pp2crn.Warning, match="slows down fast"):
        network = pp2crn.decide("a == b", smallest=True)
    assert (len(network.species), network.species_lower_bound, network.prove().outcome) == (4, 4, "proved")
    assert pp2crn.decide("a == b").species_lower_bound is None
