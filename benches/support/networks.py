"""The networks on which `benches/engines.py` times the simulator."""

from dataclasses import dataclass, replace
from itertools import combinations, combinations_with_replacement

Rule = tuple[list[str], list[str]]


@dataclass(frozen=True)
class Mixture:
    """Among n first molecules, a rule of one reactant has the rate 1, and a rule of two 1/n."""

    counts: dict[str, int]
    rules: list[Rule]

    def text(self) -> str:
        n = sum(self.counts.values())
        lines = [f"{name} @initial {count}" for name, count in self.counts.items()]
        for reactants, products in self.rules:
            rate = 1 / n if len(reactants) == 2 else 1
            lines.append(f"{' + '.join(reactants)} -> {' + '.join(products)} [{rate}]")
        return "\n".join(lines)


def approximate_majority(n: int) -> Mixture:
    rules = [(["X", "Y"], ["B", "B"]), (["X", "B"], ["X", "X"]), (["Y", "B"], ["Y", "Y"])]
    return Mixture({"X": n * 51 // 100, "Y": n * 49 // 100}, rules)


def with_idle_rules(mixture: Mixture, count: int) -> Mixture:
    """Each needs a species that is present, and one that never appears."""
    present = next(iter(mixture.counts))
    idle = [([present, f"Z{i}"], [present, f"Z{i + 1}"]) for i in range(count)]
    return replace(mixture, rules=mixture.rules + idle)


def averaging(top: int, n: int) -> Mixture:
    pairs = [(low, high) for low, high in combinations(range(top + 1), 2) if high - low > 1]
    rules = [([f"S{i}", f"S{j}"], [f"S{(i + j) // 2}", f"S{(i + j + 1) // 2}"]) for i, j in pairs]
    return Mixture({"S0": n // 2, f"S{top}": n // 2}, rules)


def phase_clock(phases: int, n: int) -> Mixture:
    """Of two agents on a circle of phases, the one that is behind steps on."""
    rules = []
    for low, high in combinations_with_replacement(range(phases), 2):
        behind, ahead = (low, high) if high - low <= phases // 2 else (high, low)
        rules.append(([f"S{behind}", f"S{ahead}"], [f"S{(behind + 1) % phases}", f"S{ahead}"]))
    return Mixture({"S0": n}, rules)


def lotka_volterra(n: int) -> Mixture:
    rules = [(["R"], ["R", "R"]), (["R", "F"], ["F", "F"]), (["F"], [])]
    return Mixture({"R": n // 2, "F": n // 2}, rules)


def ring(length: int) -> Mixture:
    rules = [([f"X{i}"], [f"X{(i + 1) % length}"]) for i in range(length)]
    return Mixture({f"X{i}": 100 for i in range(length)}, rules)


def flock(k: int) -> str:
    lines = ["#! input: Q1", f"#! true: Q{k}", "#! false: " + " ".join(f"Q{i}" for i in range(k))]
    for i in range(k):
        lines += [f"Q{i} + Q{j} -> Q{i + j} + Q0" for j in range(i, k - i) if i > 0]
        lines += [f"Q{i} + Q{j} -> Q{k} + Q{k}" for j in range(max(i, k - i), k + 1)]
    return "\n".join(lines)
