"""Times each engine beside BioNetGen, ppsim and pp2crn at commit 6f267b7, on one thread.

Run it with the Python of `.venv`, and give it the folder with the `.net` files of Loman et al.
It builds what it needs under `target/peers`.
"""

import importlib.util
import json
import math
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PEERS = ROOT / "target/peers"
FIRST_RELEASE = "6f267b7"
ENGINES = ("direct", "rejection", "batch")
TURNS = 5
# Anything slower is timed once, and anything this many times slower than `auto` is cut off.
LONG_SECONDS = 3.0
HOPELESS = 300.0
MOST_SECONDS = 30.0
MODELS = {"egfr_net": 10, "multistate": 10_000, "multisite2": 100, "fceri_gamma2": 100}

PPSIM = """
import sys, time
from ppsim import Simulation
n = int(sys.argv[1])
rules = {("X", "Y"): ("B", "B"), ("X", "B"): ("X", "X"), ("Y", "B"): ("Y", "Y")}
run = Simulation({"X": n * 51 // 100, "Y": n * 49 // 100}, rules, transition_order="symmetric", seed=1)
start = time.perf_counter()
run.run(20, 20, 20, timer=False)
print(time.perf_counter() - start)
"""

Word = str | Path | float
Timer = Callable[[], float]


def call(*words: Word, cwd: Path = ROOT, timeout: float | None = None) -> str:
    command = [str(word) for word in words]
    return subprocess.run(
        command, cwd=cwd, timeout=timeout, check=True, capture_output=True, text=True
    ).stdout


def first_release() -> Path:
    folder = PEERS / "first"
    folder.mkdir(parents=True, exist_ok=True)
    if not (folder / "Cargo.toml").exists():
        call("git", "archive", "-o", PEERS / "first.tar", FIRST_RELEASE)
        call("tar", "-xf", PEERS / "first.tar", cwd=folder)
    call("cargo", "build", "--release", "--locked", cwd=folder)
    return folder / "target/release/pp2crn"


def ppsim_python() -> Path:
    """ppsim 0.1.6 needs an old Cython, and asks for a NumPy that has no wheel."""
    folder = PEERS / "ppsim"
    if not (folder / "ready").exists():
        call(sys.executable, "-m", "venv", folder)
        needs = "cython<3 numpy<2 setuptools wheel pandas natsort tqdm seaborn ipywidgets"
        call(folder / "bin/pip", "install", *needs.split())
        call(folder / "bin/pip", "install", "--no-deps", "--no-build-isolation", "ppsim==0.1.6")
        (folder / "ready").touch()
    return folder / "bin/python"


def run_network(model: Path, end: float, scratch: Path) -> Timer:
    package = importlib.util.find_spec("bionetgen")
    assert package and package.origin, "run interop/setup first"
    program = Path(package.origin).parent / "bng-linux/bin/run_network"
    flags = ["-o", scratch / "out", *["-p", "ssa", "-h", "1", "--cdat", "1", "--fdat", "0", "-g"]]
    return command_timer([program, *map(str, flags), model, model, end, 1], None)


def command_timer(words: Sequence[Word], timeout: float | None) -> Timer:
    def seconds() -> float:
        start = time.perf_counter()
        try:
            call(*words, timeout=timeout)
        except subprocess.TimeoutExpired:
            return math.inf
        return time.perf_counter() - start

    return seconds


def best_times(timers: dict[str, Timer]) -> dict[str, float]:
    """Taking turns spreads any disturbance over all."""
    best = {name: timer() for name, timer in timers.items()}
    for _ in range(TURNS - 1):
        best |= {name: min(best[name], timers[name]()) for name in timers if best[name] < LONG_SECONDS}
    return best


def report(work: str, job: Sequence[Word], peer: tuple[str, Timer] | None = None) -> tuple[float, int]:
    """Prints a row, and returns the seconds and the events of `auto`."""
    command = [ROOT / "target/release/pp2crn", "simulate", *job, "--seed", 1, "--json"]
    events: int = json.loads(call(*command))["runs"][0]["events"]
    timers = {"auto": command_timer(command, None)}
    patience = min(MOST_SECONDS, HOPELESS * timers["auto"]())
    timers |= {engine: command_timer([*command, "--engine", engine], patience) for engine in ENGINES}
    times = best_times(timers | dict([peer] if peer else []))
    auto = times["auto"]
    ratios = [
        f"{times[engine] / auto:.3g}" if times[engine] < math.inf else f"over {patience / auto:.0f}"
        for engine in ENGINES
    ]
    of_peer = f"{peer[0]}: {times[peer[0]] / auto:.3g}" if peer else ""
    count = re.sub(r"e\+0?", "e", f"{events:.1e}")
    print(f"| {work} | {count} | {auto:.3f} | {' | '.join(ratios)} | {of_peer} |", flush=True)
    return auto, events


def flock(k: int) -> str:
    lines = ["#! input: Q1", f"#! true: Q{k}", "#! false: " + " ".join(f"Q{i}" for i in range(k))]
    for i in range(k):
        lines += [f"Q{i} + Q{j} -> Q{i + j} + Q0" for j in range(i, k - i) if i > 0]
        lines += [f"Q{i} + Q{j} -> Q{k} + Q{k}" for j in range(max(i, k - i), k + 1)]
    return "\n".join(lines)


def ring(length: int) -> str:
    return "".join(f"X{i} @initial 100; X{i} -> X{(i + 1) % length}\n" for i in range(length))


def approximate_majority(n: int) -> str:
    """With rates of 1/n, a unit of parallel time takes 2."""
    rules = "".join(f"{rule} [{1 / n}]\n" for rule in ("X + Y -> 2 B", "X + B -> 2 X", "Y + B -> 2 Y"))
    return f"X @initial {n * 51 // 100}\nY @initial {n * 49 // 100}\n{rules}"


def main(models: Path, scratch: Path) -> None:
    def saved(text: str) -> Path:
        (scratch / "network.crn").write_text(text, encoding="utf-8")
        return scratch / "network.crn"

    def ppsim(n: int) -> Timer:
        return lambda: float(call(python, "-c", PPSIM, n))

    call("cargo", "build", "--release")
    first, python = first_release(), ppsim_python()
    print(
        "| Work | Events | `auto`, seconds | `direct` | `rejection` | `batch` | Peer |\n" + "|---" * 7 + "|"
    )
    for name, end in MODELS.items():
        model = models / f"{name}.net"
        report(
            f"`{model.name}` to t = {end}",
            [model, "--time", end],
            ("BioNetGen", run_network(model, end, scratch)),
        )
    report("flock 100, 10⁶ agents, to silence", [saved(flock(100)), "--input", "1e6", "--time", "1e9"])
    few, many = (
        report(f"{n:,} enabled reactions", [saved(ring(n)), "--time", 1e5 / n]) for n in (100, 10_000)
    )
    small, large = (
        report(
            f"Approximate majority, {name}",
            [saved(approximate_majority(n)), "--time", 40],
            ("ppsim", ppsim(n)),
        )
        for name, n in (("10⁸", 10**8), ("10¹⁰", 10**10))
    )
    for work, arguments in (
        ("threshold n=3, `leader`", "threshold.pp -D n=3 --target leader --input 60"),
        ("Figure 1, 10,000 molecules", "figure1.pp --input 10000"),
    ):
        # That commit reads only its own examples, which import nothing.
        example, *flags = f"{arguments} --time 1e300 --max-events 2e7 --max-proof 0".split()
        job: list[Word] = [PEERS / "first/examples" / example, *flags]
        report(work, job, ("6f267b7", command_timer([first, "simulate", *job, "--seed", 1], None)))
    print(
        f"\nAn event among 10,000 reactions costs {many[0] / many[1] / (few[0] / few[1]):.1f} times one among 100."
    )
    print(f"10¹⁰ molecules take {large[0] / small[0]:.1f} times as long as 10⁸.")
    read = command_timer([ROOT / "target/release/pp2crn", "check", models / "fceri_gamma2.net"], None)
    print(f"Reading `fceri_gamma2.net` takes {best_times({'read': read})['read']:.3f} s.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        main(Path(sys.argv[1]).resolve(), Path(folder))
