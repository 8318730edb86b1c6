"""Networks from reactions or transitions over any hashable states."""

import itertools
import json
import numbers
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, TypeAlias

from . import _arguments, _native
from ._arguments import Count, is_hashable
from ._messages import Error
from ._models import Network
from ._states import key_of, on_copies, public_key, state_of

Side: TypeAlias = Iterable[Hashable] | Mapping[Any, int]
Output: TypeAlias = Callable[[Any], bool | None] | Mapping[Any, bool | None]
Starts: TypeAlias = Mapping[str, object] | Iterable[object]
Pair: TypeAlias = tuple[Any, Any]
_Reaction: TypeAlias = tuple[Counter[Hashable], Counter[Hashable], float]

_ROUNDING = 1e-9
_LONGEST_LIST = 10_000_000


def from_reactions(
    reactions: Iterable[str | tuple[Side, Side] | tuple[Side, Side, float]],
    *,
    inputs: Starts = (),
    init: Mapping[Any, Count] | None = None,
    output: Output | None = None,
    decides: str | None = None,
    assumes: str | None = None,
    ensures: str | None = None,
    always: str | None = None,
) -> Network:
    """Builds a network from a list of reactions.

    A state is any hashable value or dataclass. `Network.states` has the name of its species, and `input`,
    `init` and `watch` take the state itself.

    Args:
        reactions: Each is text such as "A + B -> C [k = 2]", or (reactants, products) with an optional
            rate. A side lists a state for each molecule, or is a dict of stoichiometries.
        inputs: The state of each named input, or a list of states, which name their inputs.
        init: The molecules that are there whatever the input, such as a leader.
        output: The vote of a state, as a function or a dict. None is no vote.
        decides, assumes, ensures, always: The claims.
    """
    listed = [one for written in _listed(reactions, "reactions") for one in _read_reaction(written)]
    return _network([], listed, _starts(inputs), init, output, [decides, assumes, ensures, always])


def from_transitions(
    rule: Callable[[Any, Any], Pair | Mapping[Pair, float] | None] | Mapping[Pair, Any],
    inputs: Starts = (),
    *,
    init: Mapping[Any, Count] | None = None,
    output: Output | None = None,
    symmetric: bool = False,
    max_states: Count = 1000,
    decides: str | None = None,
    assumes: str | None = None,
    ensures: str | None = None,
    always: str | None = None,
) -> Network:
    """Builds the network of a population protocol, with the states that its starts can reach.

    Each pair of agents meets at rate 1, and either is the initiator with equal chance.

    Args:
        rule: From the initiator's and the responder's states to their next ones, as a function or a
            dict. A dict from pairs to probabilities is a random choice. A function gets copies, which it
            may change in place and then return None. Otherwise None is no change.
        symmetric: Where the rule does nothing, it is also tried with the two agents exchanged.
        max_states: More reachable states than this are an error.
        inputs, init, output, decides, assumes, ensures, always: As for `from_reactions`.
    """
    if not (callable(rule) or isinstance(rule, Mapping)):
        raise Error("`rule` must be a function or a dict")

    apply = (lambda *pair: rule.get(pair)) if isinstance(rule, Mapping) else on_copies(rule)

    def outcomes(first: Hashable, second: Hashable) -> dict[Pair, float]:
        return _changes(apply(first, second), first, second)

    starts, most = _starts(inputs), _arguments.whole(max_states, "max_states")
    known = dict.fromkeys([*(state for _, state in starts), *dict(_arguments.items(init or {}, "init"))])
    states = list(known)
    reactions: list[_Reaction] = []
    busiest: tuple[float, Pair] = (0.0, (None, None))
    for position, newer in enumerate(states):
        for older in states[: position + 1]:
            one_way, other_way = outcomes(older, newer), outcomes(newer, older)
            if symmetric:
                one_way, other_way = one_way or other_way, other_way or one_way
            rates = _rates([*one_way.items(), *other_way.items()], (older, newer))
            reactions += [(Counter((older, newer)), Counter(after), rate) for after, rate in rates.items()]
            busiest = max(busiest, (sum(rates.values()), (older, newer)), key=lambda entry: entry[0])
            found = dict.fromkeys(state for after in rates for state in after if state not in known)
            known |= found
            states += found
            if len(states) > most:
                raise Error(
                    f"more than {most} states can be reached; raise `max_states` if they are finitely many"
                )
    # Parallel time counts the meetings of the busiest pair, so its idle ones are kept.
    if 0 < busiest[0] < 1 - _ROUNDING:
        reactions.append((Counter(busiest[1]), Counter(busiest[1]), 1 - busiest[0]))
    return _network(states, reactions, starts, init, output, [decides, assumes, ensures, always])


def _changes(result: object, first: Hashable, second: Hashable) -> dict[Pair, float]:
    choices: list[tuple[Any, Any]] = (
        list(result.items()) if isinstance(result, Mapping) else [] if result is None else [(result, 1.0)]
    )
    place = f"for {first!r:.60} and {second!r:.60}"
    changes: dict[Pair, float] = {}
    for pair, chance in choices:
        after = tuple(map(key_of, pair)) if isinstance(pair, tuple | list) else ()
        if not (len(after) == 2 and is_hashable(after)):
            raise Error(
                f"the rule must give two hashable states or dataclasses, and gives {pair!r:.60} {place}"
            )
        if not (isinstance(chance, numbers.Real) and float(chance) >= 0):
            raise Error(f"the rule gives the probability {chance!r:.60} {place}")
        if float(chance) > 0 and after != (first, second):
            changes[after] = float(chance)
    if sum(chance for _, chance in choices) > 1 + _ROUNDING:
        raise Error(f"the probabilities of the rule add up to more than 1 {place}")
    return changes


def _rates(outcomes: list[tuple[Pair, float]], before: Pair) -> dict[Pair, float]:
    """Each order of the agents has half of their meetings, and a molecule has no order."""
    rates: dict[Pair, float] = {}
    for (a, b), chance in outcomes:
        after = (b, a) if (b, a) in rates else (a, b)
        if before not in ((a, b), (b, a)):
            rates[after] = rates.get(after, 0.0) + chance / 2
    return rates


def _read_reaction(written: Any) -> list[_Reaction]:
    if isinstance(written, str):
        parsed = _native.Model.parse("<reaction>", written.encode(errors="replace"), {"format": "crn"})
        species = json.loads(parsed.interface())["species"]
        if any(one["initial"] or "vote" in one for one in species):
            raise Error("give counts with `init` and votes with `output`, or the whole text to `parse`")
        names = [one.get("role", one["name"]) for one in species]
        return [
            (Counter({names[at]: n for at, n in left}), Counter({names[at]: n for at, n in right}), rate)
            for left, right, rate in parsed.reactions(0, 2 * len(written))
        ]
    if not (isinstance(written, tuple | list) and len(written) in (2, 3)):
        raise Error(f"a reaction is text, or (reactants, products, rate), and not {written!r:.60}")
    reactants, products, rate = (*written, 1.0)[:3]
    if not (isinstance(rate, numbers.Real) and 0 <= float(rate) < float("inf")):
        raise Error(f"a rate is a number that is not negative, and not {rate!r:.60}")
    return [(_side(reactants), _side(products), float(rate))]


def _side(side: object) -> Counter[Hashable]:
    if isinstance(side, Mapping):
        return Counter({state: _arguments.whole(count, "reactions") for state, count in side.items()})
    return Counter([side] if isinstance(side, str) and side else _states_in(side or (), "a side"))


def _starts(inputs: Starts) -> list[tuple[str | None, Hashable]]:
    if isinstance(inputs, Mapping):
        return list(zip(map(str, inputs), _states_in(list(inputs.values()), "inputs"), strict=True))
    return [(None, state) for state in _states_in([inputs] if isinstance(inputs, str) else inputs, "inputs")]


def _listed(values: object, name: str) -> list[Any]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise Error(f"`{name}` must be a list")
    listed = list(itertools.islice(values, _LONGEST_LIST + 1))
    if len(listed) > _LONGEST_LIST:
        raise Error(f"`{name}` has more than {_LONGEST_LIST} entries")
    return listed


def _states_in(values: object, name: str) -> list[Hashable]:
    states = [key_of(state) for state in _listed(values, name)]
    if not all(map(is_hashable, states)):
        raise Error(f"a state in `{name}` is not hashable")
    return states


def _network(
    states: list[Hashable],
    reactions: list[_Reaction],
    starts: list[tuple[str | None, Hashable]],
    init: Mapping[Any, Count] | None,
    output: Output | None,
    claims: list[str | None],
) -> Network:
    if not (output is None or callable(output) or isinstance(output, Mapping)):
        raise Error("`output` must be a function or a dict")
    counts = {state: _arguments.whole(count, "init") for state, count in _arguments.items(init or {}, "init")}
    reacting = (state for reactants, products, _ in reactions for state in (*reactants, *products))
    states = list(dict.fromkeys([*states, *reacting, *(state for _, state in starts), *counts]))
    names = dict(zip(states, _native.plain_names([_label(state) for state in states]), strict=True))

    def species(state: Hashable) -> dict[str, object]:
        if isinstance(output, Mapping):
            vote = output.get(state)
        else:
            vote = output(state_of(state)) if output else None
        role = "" if names[state] == state else _label(state)
        vote = None if vote is None else bool(vote)
        return {"name": names[state], "initial": counts.get(state, 0), "vote": vote, "role": role}

    def named(side: Counter[Hashable]) -> dict[str, int]:
        return {names[state]: count for state, count in side.items()}

    document = {
        "format": "pp2crn-network",
        "version": 1,
        "inputs": [
            {"name": None if name == "total" else name or names[state], "species": names[state]}
            for name, state in starts
        ],
        "species": list(map(species, states)),
        "reactions": [
            {"reactants": named(left), "products": named(right), "rate": k} for left, right, k in reactions
        ],
        **dict(zip(("decides", "assumes", "ensures", "always"), claims, strict=True)),
    }
    text = json.dumps(document, indent=0, default=repr).encode()
    public_names = {public_key(state): name for state, name in names.items()}
    return Network(_native.Model.parse("<network>", text, {"format": "json"}), "", public_names)


def _label(state: Hashable) -> str:
    return str(state).encode(errors="replace").decode()
