"""Networks from reactions and from transition functions."""

import dataclasses
import pickle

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


@dataclasses.dataclass(unsafe_hash=True)
class Hashed:
    held: int


@dataclasses.dataclass
class Unhashed:
    held: int
    seen: list[int] = dataclasses.field(default_factory=list)


@pytest.mark.parametrize("agent", [Hashed, Unhashed])
@pytest.mark.parametrize("returns", [False, True])
def test_a_rule_may_change_its_arguments(agent, returns):
    def rule(first, second):
        total = first.held + second.held
        first.held, second.held = (3, 3) if total >= 3 else (total, 0)
        return (first, second) if returns else None

    start = agent(1)
    network = pp2crn.from_transitions(rule, {"n": start}, output=lambda state: state.held == 3)
    assert start == agent(1) and len(network.states) == 4
    assert network.prove(claim="n >= 3").outcome == "proved"
    unpickled = pickle.loads(pickle.dumps(network))
    assert list(unpickled.analyze(5, watch=[agent(3)]).rows["mean"].item().values()) == [5]


def test_a_rule_may_change_a_list_in_a_state():
    def rule(first, _second):
        if len(first.seen) < 2:
            first.seen.append(0)

    assert len(pp2crn.from_transitions(rule, [Unhashed(1)]).states) == 3


def test_a_state_that_equals_only_itself_is_not_copied():
    class Token:
        is_spent = False

    leader, follower = Token(), Token()
    election = pp2crn.from_transitions(lambda a, b: (a, follower) if a is b else None, {"n": leader})
    assert set(election.states) == {leader, follower}
    with pytest.raises(pp2crn.Error, match="make it a dataclass"):
        pp2crn.from_transitions(lambda a, _: setattr(a, "is_spent", True), {"n": leader})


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
