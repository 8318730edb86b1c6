"""`analyze` beside SciPy's `splu` and beside Storm's default solver, on the PRISM export of the same network.

Run it with the environment that `interop/setup` makes, after `cargo build --release`.
"""

import json
import multiprocessing
import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy
import stormpy
from scipy import sparse
from scipy.sparse.linalg import splu

ROOT = Path(__file__).parent.parent
BINARY = os.environ.get("PP2CRN", str(ROOT / "target/release/pp2crn"))
APPROXIMATE = str(ROOT / "examples/approximate.crn")
MOST_SECONDS = 100
SILENCE = 'T=? [F "deadlock"]'
FILES = {
    "dimers.crn": "A @i 120; B @i 120; A + B <=> C [kf = 0.01, kr = 1]; 2 A <=> D [kf = 0.01, kr = 1]\n"
    "2 B <=> E [kf = 0.01, kr = 1]",
    "ring.crn": "A @i 30; A -> B; B -> C [k = 2]; C -> D; D -> E [k = 3]; E -> F; F -> A [k = 2]; B -> A; E -> C",
    "enzyme.crn": "S @i 2000; E @i 200; E + S <=> C [kf = 0.001, kr = 1]; C -> E + P",
}


class Case(NamedTuple):
    name: str
    network: list[str]
    flags: list[str]
    field: str
    query: str


def approximate(a: int, b: int) -> list[str]:
    return [APPROXIMATE, "--input", f"a={a},b={b}"]


def leader(example: str, total: int) -> list[str]:
    return [str(ROOT / "examples" / example), "--target", "leader", "--miss-rate", "1", "--input", str(total)]


CASES = [
    Case("Approximate majority, 200", approximate(105, 95), [], "true", 'P=? [F "output_true"]'),
    Case("Approximate majority, 300", approximate(155, 145), [], "true", 'P=? [F "output_true"]'),
    Case(
        "The same at time 0.05",
        approximate(155, 145),
        ["--time", "0.05"],
        "true",
        'P=? [F<=0.05 "output_true"]',
    ),
    Case(
        "`a > b`, 60 against 50", ["--decide", "a > b", "--input", "a=60,b=50"], [], "silence_time", SILENCE
    ),
    Case(
        "`total % 3 == 0`, 120", ["--decide", "total % 3 == 0", "--input", "120"], [], "silence_time", SILENCE
    ),
    Case("An enzyme, 2,000 substrates", ["enzyme.crn"], [], "silence_time", SILENCE),
    Case(
        "The same at time 5",
        ["enzyme.crn"],
        ["--time", "5", "--until", "[P] >= 450"],
        "reached",
        "P=? [F<=5 s_P >= 450]",
    ),
    Case("Three dimers, long run", ["dimers.crn"], ["--watch", "C"], "mean", 'R{"watched"}=? [S]'),
    Case("A ring of six, long run", ["ring.crn"], ["--watch", "C"], "mean", 'R{"watched"}=? [S]'),
    Case(
        "`figure1.pp`, total 100", leader("figure1.pp", 100), ["--watch", "R_x"], "mean", 'R{"watched"}=? [S]'
    ),
    Case("`threshold.pp`, total 5", leader("threshold.pp", 5), [], "false", 'S=? ["output_false"]'),
]


def analyze(arguments: list[str]) -> tuple[dict[str, Any], float, float]:
    """The row, the seconds and the peak MiB."""
    start = time.perf_counter()
    process = subprocess.Popen([BINARY, "analyze", *arguments, "--json"], stdout=subprocess.PIPE)
    report = process.stdout.read() if process.stdout else b""
    _, _, usage = os.wait4(process.pid, 0)
    return json.loads(report)["rows"][0], time.perf_counter() - start, usage.ru_maxrss / 1024


def storm(query: str) -> tuple[float, float]:
    """The value, and the seconds to build the chain and solve it."""
    program = stormpy.parse_prism_program("model.prism", prism_compatibility=True)
    [asked] = stormpy.parse_properties(query, program)
    start = time.perf_counter()
    model = stormpy.build_model(program, [asked])
    values = stormpy.model_checking(model, asked)
    return float(values[model.initial_states[0]]), time.perf_counter() - start


def beside_storm(case: Case) -> None:
    row, seconds, _ = analyze(case.network + case.flags)
    subprocess.run([BINARY, *case.network, "-o", "model.prism"], check=True, capture_output=True)
    value = row[case.field]
    if case.field == "mean":
        [(name, value)] = value.items()
        text = Path("model.prism").read_text()
        variable = f"s_{name}" if f"s_{name} " in text else name
        Path("model.prism").write_text(f'{text}\nrewards "watched" true : {variable}; endrewards\n')
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            theirs, their_seconds = pool.apply_async(storm, [case.query]).get(MOST_SECONDS)
            peer = f"{their_seconds:.2f} | {their_seconds / seconds:.1f} | {abs(theirs / value - 1):.0e}"
        except multiprocessing.TimeoutError:
            peer = f"over {MOST_SECONDS} | over {MOST_SECONDS / seconds:.0f} |"
    print(
        f"| {case.name} | {row['configurations']:,} | {seconds:.2f} | {row['error']:.0e} | {peer} |",
        flush=True,
    )


def matrix_of_approximate_majority(molecules: int) -> Any:
    """On the configurations that have both votes."""
    yes, no = (grid.ravel() for grid in numpy.mgrid[1:molecules, 1:molecules])
    yes, no = yes[yes + no <= molecules], no[yes + no <= molecules]
    undecided, states = molecules - yes - no, numpy.arange(len(yes))
    number = numpy.full((molecules + 1, molecules + 1), -1)
    number[yes, no] = states
    moves = [(-1, 0, yes * no), (0, -1, yes * no), (1, 0, yes * undecided), (0, 1, no * undecided)]
    matrix = sparse.diags(sum(rates for _, _, rates in moves).astype(float))  # type: ignore[union-attr]
    for more_yes, more_no, rates in moves:
        targets = number[yes + more_yes, no + more_no]
        stays = targets >= 0
        matrix = matrix - sparse.coo_matrix((rates[stays], (states[stays], targets[stays])), matrix.shape)
    return matrix.tocsc()


def beside_splu(a: int, b: int) -> None:
    row, seconds, mebibytes = analyze(approximate(a, b))
    matrix = matrix_of_approximate_majority(a + b)
    start = time.perf_counter()
    splu(matrix)
    peer = time.perf_counter() - start
    print(
        f"| {a + b:,} | {row['configurations']:,} | {seconds:.1f} | {mebibytes:,.0f} | {row['error']:.0e} | {peer:.1f} |"
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name, text in FILES.items():
            Path(name).write_text(text)
        print("| Network | Configurations | pp2crn, s | Its `error` | Storm, s | Ratio | Storm is off by |")
        print("|---|---|---|---|---|---|---|")
        for case in CASES:
            beside_storm(case)
    print(
        "\n| Molecules | Configurations | pp2crn, s | MiB | Its `error` | `splu`, s |\n|---|---|---|---|---|---|"
    )
    for a, b in [(155, 145), (510, 490), (1020, 980)]:
        beside_splu(a, b)


if __name__ == "__main__":
    main()
