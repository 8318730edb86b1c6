"""Programs, predicates, functions, networks and kinetic models."""

import shutil
import sysconfig
import warnings
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple, overload

from . import _arguments, _native
from ._analysis import Analysis
from ._arguments import Count, Inputs, Path
from ._results import Proof, Simulation, Sizes, Verification, preformatted

_SHOWN_REACTIONS = 20
_REACTIONS_AT_ONCE = 100_000


class Species(NamedTuple):
    """A kind of molecule: its name, its count at the start, its vote, and what it stands for."""

    name: str
    initial: int
    vote: bool | None
    role: str


class Reaction(NamedTuple):
    """Stoichiometries by name, and k. It fires at k · ∏ C(count, stoichiometry)."""

    reactants: dict[str, int]
    products: dict[str, int]
    rate: float

    def __str__(self) -> str:
        left, right = (
            " + ".join(name if count == 1 else f"{count} {name}" for name, count in side.items())
            for side in (self.reactants, self.products)
        )
        return f"{left} -> {right}".strip() + ("" if self.rate == 1 else f" [k = {self.rate}]")


class _Model:
    """What programs, predicates, functions and networks can all do.

    `init` sets the counts of species, whatever the input. `target`, `miss_rate`, `no_optimize` and
    `no_compact` say how a program or a predicate becomes a network. `smallest` searches for the
    protocol of a predicate that has the fewest species, for up to `timeout` seconds.
    """

    def __init__(
        self, native: _native.Model, name: str, states: Mapping[Hashable, str] | None = None
    ) -> None:
        self._native = native
        self._name = name
        self._states = dict(states or {})

    @property
    def claims(self) -> dict[str, str]:
        """The text of `decides`, `assumes`, `ensures` and `always`, where the model has them."""
        texts = zip(("decides", "assumes", "ensures", "always"), self._native.claims(), strict=True)
        return {kind: text for kind, text in texts if text is not None}

    @property
    def outputs(self) -> list[str]:
        """The species whose final counts are a function's values. `simulate` and `analyze` watch them unasked."""
        return self._native.outputs()

    def compile(
        self,
        target: str | None = None,
        *,
        miss_rate: float | None = None,
        no_optimize: bool = False,
        no_compact: bool = False,
        init: Mapping[Any, Count] | None = None,
        smallest: bool = False,
        timeout: float | None = None,
    ) -> "Network":
        """Makes the network.

        Args:
            target: "protocol", "leader", "leaderless" or "paper".
            miss_rate: The rate constant of a missed `detect`.
            init: Counts of species, which hold whatever the input.
        """
        return Network(self._native.compile(self._keywords(locals())), self._name, self._states)

    def check(
        self,
        *,
        target: str | None = None,
        no_optimize: bool = False,
        no_compact: bool = False,
        smallest: bool = False,
        timeout: float | None = None,
    ) -> Sizes:
        """Measures each stage up to the network."""
        return Sizes(*self._native.check(self._keywords(locals())))

    def explain(
        self,
        *,
        target: str | None = None,
        no_optimize: bool = False,
        no_compact: bool = False,
        smallest: bool = False,
        timeout: float | None = None,
    ) -> str:
        """A table of the network's species, each with its source line and meaning."""
        return self._native.explain(self._keywords(locals()))

    def write(
        self,
        path: Path | None = None,
        format: str | None = None,
        *,
        input: Inputs | None = None,
        init: Mapping[Any, Count] | None = None,
        target: str | None = None,
        miss_rate: float | None = None,
        no_optimize: bool = False,
        no_compact: bool = False,
        smallest: bool = False,
        timeout: float | None = None,
    ) -> Any:
        """Writes the network to a file, whole or not at all. Without a path, it returns the text.

        Args:
            format: "crn", "sbml", "antimony", "bngl", "net", "prism", "json" or "dot". By default the
                extension tells, or else it is "crn".
            input: The one input that the network starts with.
        """
        return self._native.write(None if path is None else _arguments.path(path), self._keywords(locals()))

    def simulate(
        self,
        input: Inputs | None = None,
        *,
        runs: Count = 1,
        seed: int | None = None,
        time: float | None = None,
        parallel_time: float | None = None,
        until: str | None = None,
        at: str | Sequence[str] | None = None,
        samples: Count | None = None,
        watch: str | Sequence[Hashable] | None = None,
        max_events: Count | None = None,
        engine: str = "auto",
        noise: Count = 0,
        threads: int | None = None,
        shard: str | None = None,
        max_proof: Count | None = None,
        init: Mapping[Any, Count] | None = None,
        target: str | None = None,
        miss_rate: float | None = None,
        no_optimize: bool = False,
        no_compact: bool = False,
        smallest: bool = False,
        timeout: float | None = None,
    ) -> Simulation:
        """Makes exact stochastic runs.

        Args:
            input: A total, a dict of counts, several of either, or a dict with ranges for a grid.
            runs: For each input.
            seed: Run i depends on it and on i alone. Without it, one is chosen.
            time: Where the runs end. Without it, they end once they are silent or proved stable.
            parallel_time: In place of `time`. The time course and `at` then use it too.
            until: A condition such as "[X] >= 50". A run ends when it first holds.
            at: Changes of counts at fixed times, such as "10:X=0" or ["10:X+=50", "20:X-=50"].
            samples: The intervals of the time course.
            watch: The species, groups or registers to record, or the rules and parameters of a model.
            max_events: Cuts a run off. The default is the work of 10⁷ events, or none with `time`.
            engine: "auto", "direct", "rejection" or "batch".
            noise: Stray molecules of random species.
            shard: "2/8" does the second of eight parts of the runs, for `merge`.
            max_proof: The configurations that a proof of stability may look at.
        """
        return Simulation(self._native.simulate(self._keywords(locals())), self._name)

    def analyze(
        self,
        input: Inputs | None = None,
        *,
        time: float | None = None,
        watch: str | Sequence[Hashable] | None = None,
        until: str | None = None,
        distribution: bool | Path = False,
        threads: int | None = None,
        max_configurations: Count | None = None,
        max_memory: Count | None = None,
        max_work: Count | None = None,
        init: Mapping[Any, Count] | None = None,
        target: str | None = None,
        miss_rate: float | None = None,
        no_optimize: bool = False,
        no_compact: bool = False,
        smallest: bool = False,
        timeout: float | None = None,
    ) -> Analysis:
        """Works out exactly how often and how soon the network answers. Past a limit it warns, and keeps its rows.

        Args:
            input: A total, a dict of counts, several of either, or a dict with ranges for a grid.
            time: Gives the chances and counts at this time, and not in the long run.
            watch: The species, groups or registers whose mean and deviation are wanted.
            until: A condition such as "[X] >= 50", for the chance and the mean time of its first holding.
            distribution: Makes the error cover the chance of each count too. A path gets them as CSV.
            max_memory: In bytes, for one input.
            max_work: Steps of arithmetic for one input, of which 10⁹ take about a second.
        """
        keywords = self._keywords({**locals(), "distribution": distribution not in (False, None)})
        file = None if distribution in (True, False, None) else _arguments.path(distribution)
        native = self._native.analyze(keywords)
        analysis = Analysis(native, self._name)
        if file is not None and analysis.complete:
            native.write("distribution", file, self._name, {})
        return analysis

    def verify(
        self,
        input: Inputs | None = None,
        *,
        claim: str | None = None,
        assume: str | None = None,
        ensure: str | None = None,
        always: str | None = None,
        crashes: Count = 0,
        method: str | None = None,
        level: str | None = None,
        noise: Count = 0,
        runs: Count | None = None,
        seed: int | None = None,
        threads: int | None = None,
        max_events: Count | None = None,
        max_proof: Count | None = None,
        max_configurations: Count | None = None,
        max_memory: Count | None = None,
        save_trace: Path | None = None,
        replay: Path | None = None,
        init: Mapping[Any, Count] | None = None,
        target: str | None = None,
        miss_rate: float | None = None,
        no_optimize: bool = False,
        no_compact: bool = False,
        smallest: bool = False,
        timeout: float | None = None,
    ) -> Verification:
        """Checks the claims for some inputs.

        Args:
            claim, assume, ensure, always: In place of the model's `decides`, `assumes`, `ensures` and `always`.
            crashes: Up to this many molecules vanish, at any moments.
            method: "exhaustive" or "gillespie". With neither this nor `level`, both are used.
            level: "program", "machine" or "network".
            max_memory: In bytes, for one input.
            save_trace: Where to write a refutation.
            replay: A saved refutation to check, in place of a search.
        """
        keywords = self._keywords(locals())
        if replay is None:
            report, summary, trace = self._native.verify(keywords)
        else:
            report, summary, trace = self._native.replay(_arguments.path(replay), keywords)
        self._save(save_trace, trace[1] if trace else None)
        return Verification(report, summary, trace)

    def prove(
        self,
        *,
        claim: str | None = None,
        assume: str | None = None,
        ensure: str | None = None,
        always: str | None = None,
        noise: Count | str = 0,
        crashes: Count = 0,
        level: str | None = None,
        timeout: float = 60,
        solver: str | None = None,
        max_memory: Count | None = None,
        certificate: Path | None = None,
        save_trace: Path | None = None,
        init: Mapping[Any, Count] | None = None,
        target: str | None = None,
        miss_rate: float | None = None,
        no_optimize: bool = False,
        no_compact: bool = False,
        smallest: bool = False,
    ) -> Proof:
        """Proves linear claims for every input. Z3 helps with large networks: `pip install 'pp2crn[prove]'`.

        Args:
            claim, assume, ensure, always: In place of the model's own. With none, it finds what a program decides.
            noise: Proves it for every choice of this many stray molecules, or for "any" number of them.
            crashes: Up to this many molecules vanish, at any moments.
            level: "network" proves the network of a program, and not the program.
            timeout: In seconds. After it, the outcome is "undecided".
            solver: The command of an SMT solver.
            certificate: Where to write the obligations of a network's proof.
            save_trace: Where to write a refutation.
        """
        keywords = self._keywords({**locals(), "noise": 0, "any_noise": True} if noise == "any" else locals())
        keywords["usual_solver"] = shutil.which("z3", path=sysconfig.get_path("scripts"))
        (report, summary, trace), script = self._native.prove(keywords)
        self._save(certificate, script)
        self._save(save_trace, trace[1] if trace else None)
        is_tried = certificate is not None or script is not None
        return Proof((report, summary, trace), script if is_tried else partial(_certify, self, keywords))

    def _keywords(self, given: Mapping[str, Any]) -> dict[str, Any]:
        def name_of(state: Hashable) -> str:
            return self._states.get(state, str(state)) if _arguments.is_hashable(state) else str(state)

        return _arguments.keywords(given, name_of)

    def _save(self, path: Path | None, text: str | None) -> None:
        if path is not None and text is not None:
            self._native.save(_arguments.path(path), text)

    def _summary(self) -> list[str]:
        return [f"{type(self).__name__} {self._name}".strip(), *map(": ".join, self.claims.items())]

    def __repr__(self) -> str:
        return "\n".join(self._summary())

    def _repr_html_(self) -> str:
        return preformatted(repr(self))


class Program(_Model):
    """A population program, from `load`, `parse` or `example`."""

    def emit(
        self, stage: str, *, target: str | None = None, no_optimize: bool = False, no_compact: bool = False
    ) -> str:
        """A stage on the way to the network, as text: "program", "machine" or "flow"."""
        return self._native.emit(self._keywords(locals()))


class Predicate(_Model):
    """A `.pp` file with a `decides` line and no procedure, from `load` or `parse`."""


class Function(_Model):
    """A `.pp` file with a `computes` line, from `load`, `parse` or `example`."""


class _Reacting(_Model):
    @cached_property
    def species(self) -> tuple[Species, ...]:
        """In the order of the columns of a time course."""
        listed = self._interface["species"]
        return tuple(
            Species(one["name"], one["initial"], one.get("vote"), one.get("role", "")) for one in listed
        )

    @cached_property
    def _interface(self) -> Any:
        return _arguments.parse_json(self._native.interface())


class KineticModel(_Reacting):
    """SBML or `.net` with a law that is not mass action, time or events, from `load` or `parse`.

    It has `simulate`, `check`, `explain`, and `write` for SBML. The other methods need mass action, and
    raise an `Error` that names the first law or event that is not.
    """

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._native.write(None, {"format": "sbml"}), self._name, {})

    def _summary(self) -> list[str]:
        return [*super()._summary(), repr(self.check())]


class Network(_Reacting):
    """A stochastic mass-action reaction network, with its votes, inputs and claims."""

    @cached_property
    def reactions(self) -> Sequence[Reaction]:
        """They are fetched as they are asked for, so their number costs nothing."""
        names = [species.name for species in self.species]
        return _Reactions(self._native, names, self._interface["sizes"]["reactions"])

    @property
    def inputs(self) -> dict[str, str]:
        """The species of each input. An input without a name is "total"."""
        return {name or "total": species for name, species in self._interface["inputs"]}

    @property
    def offset(self) -> int:
        """The molecules that the first input species gets beyond its input."""
        return int(self._interface["sizes"]["offset"])

    @property
    def target(self) -> str | None:
        """The construction that made the network, if it was compiled."""
        target: str | None = self._interface["sizes"]["target"]
        return target

    @property
    def species_lower_bound(self) -> int | None:
        """After `smallest`: no leaderless protocol with fewer species decides the predicate."""
        bound: int | None = self._interface["sizes"].get("species_lower_bound")
        return bound

    @property
    def states(self) -> dict[Hashable, str]:
        """The species of each state, for a network from `from_reactions` or `from_transitions`."""
        return dict(self._states)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._native.write(None, {"format": "json"}), self._name, self._states)

    def _summary(self) -> list[str]:
        title, *claims = super()._summary()
        lines = [f"{title}: {len(self.species)} species, {len(self.reactions)} reactions", *claims]
        if self.inputs:
            lines.append("input: " + " ".join(map("=".join, self.inputs.items())))
        if self.outputs:
            lines.append("output: " + " ".join(self.outputs))
        lines += [f"  {reaction}" for reaction in self.reactions[:_SHOWN_REACTIONS]]
        hidden = len(self.reactions) - _SHOWN_REACTIONS
        return [*lines, f"  and {hidden} more"] if hidden > 0 else lines


def _certify(model: _Model, keywords: dict[str, Any]) -> str | None:
    others = {name: value for name, value in keywords.items() if name != "save_trace"}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return model._native.prove({**others, "certificate": True})[1]


def _unpickle(text: str, name: str, states: dict[Hashable, str]) -> Network | KineticModel:
    native = _native.Model.parse(name, text.encode(), {"format": "json" if text.startswith("{") else "sbml"})
    return (Network if native.kind() == "network" else KineticModel)(native, name, states)


class _Reactions(Sequence[Reaction]):
    def __init__(self, native: _native.Model, names: list[str], length: int) -> None:
        self._native = native
        self._names = names
        self._length = length
        self._fetched: list[Reaction] = []

    def __len__(self) -> int:
        return self._length

    @overload
    def __getitem__(self, index: int) -> Reaction: ...
    @overload
    def __getitem__(self, index: slice) -> list[Reaction]: ...
    def __getitem__(self, index: int | slice) -> Reaction | list[Reaction]:
        places = range(self._length)[index]
        if isinstance(places, range):
            return [self[place] for place in places]
        if places >= _REACTIONS_AT_ONCE:
            return self._fetch(places, 1)[0]
        if places >= len(self._fetched):
            self._fetched = self._fetch(0, 2 * places + _SHOWN_REACTIONS)
        return self._fetched[places]

    def __iter__(self) -> Iterator[Reaction]:
        for start in range(0, self._length, _REACTIONS_AT_ONCE):
            yield from self._fetch(start, _REACTIONS_AT_ONCE)

    def __repr__(self) -> str:
        return repr(list(self)) if self._length <= 1000 else f"<{self._length} reactions>"

    def _fetch(self, skipped: int, most: int) -> list[Reaction]:
        def named(side: list[tuple[int, int]]) -> dict[str, int]:
            return {self._names[species]: count for species, count in side}

        fetched = self._native.reactions(skipped, most)
        return [Reaction(named(reactants), named(products), rate) for reactants, products, rate in fetched]
