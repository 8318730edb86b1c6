"""Times each engine beside BioNetGen, ppsim and batss, in CPU seconds on one thread.

Usage: benches/engines.py MODELS [OTHER]

Run it with the Python of `.venv`. MODELS is the folder with the `.net` files of Loman et al. OTHER is
another build of pp2crn, to be timed as one more peer. It installs the peers under `target/peers`.
"""

import importlib.util
import json
import re
import resource
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from support import networks
from support.networks import Mixture

ROOT = Path(__file__).resolve().parent.parent
PEERS = ROOT / "target/peers"
PP2CRN = ROOT / "target/release/pp2crn"
ENGINES = ("direct", "rejection", "batch")
TURNS = 5
# Anything slower is timed once.
LONG_SECONDS = 3.0
# Where an engine and a peer are cut off.
ENGINE_SECONDS = 5
PEER_SECONDS = 30
MODELS = {"egfr_net": 10, "multistate": 10_000, "multisite2": 100, "fceri_gamma2": 100}
# The arguments of `pip install`. ppsim 0.1.6 needs an old Cython, and asks for a NumPy that has no wheel.
INSTALLS = {
    "ppsim": [
        "cython<3 numpy<2 setuptools wheel pandas natsort tqdm seaborn ipywidgets",
        "--no-deps --no-build-isolation ppsim==0.1.6",
    ],
    "batss": ["batss==1.0.4"],
}

Word = str | Path | float


@dataclass(frozen=True, order=True)
class Timing:
    seconds: float
    # It was cut off at that time.
    is_bound: bool = False
    # That of a peer, which `seconds` leaves out.
    set_up: float = 0.0

    def beside(self, auto: float) -> str:
        if self.is_bound:
            return f"over {self.seconds / auto:.0f}"
        ratio = f"{self.seconds / auto:.3g}"
        if self.set_up < self.seconds / 10:
            return ratio
        return f"{ratio} ({(self.seconds + self.set_up) / auto:.3g} with set-up)"


Timer = Callable[[], Timing]


def call(*words: Word, limit: int | None = None) -> str | None:
    """What it prints, or `None` if it takes more than this many CPU seconds."""

    def set_limits() -> None:
        if limit:
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_CPU, (limit, limit + 1))

    command = [str(word) for word in words]
    done = subprocess.run(
        command, cwd=ROOT, check=False, capture_output=True, text=True, preexec_fn=set_limits
    )
    if limit and done.returncode == -signal.SIGXCPU:
        return None
    done.check_returncode()
    return done.stdout


def seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def command_timer(*words: Word, limit: int | None = None) -> Timer:
    def timing() -> Timing:
        start = seconds_of_children()
        printed = call(*words, limit=limit)
        return Timing(seconds_of_children() - start, is_bound=printed is None)

    return timing


def python_of(peer: str) -> Path:
    folder = PEERS / peer
    if not (folder / "ready").exists():
        call(sys.executable, "-m", "venv", folder)
        for arguments in INSTALLS[peer]:
            call(folder / "bin/pip", "install", *arguments.split())
        (folder / "ready").touch()
    return folder / "bin/python"


def peer_timer(peer: str, job: Path) -> Timer:
    def timing() -> Timing:
        printed = call(python_of(peer), ROOT / "benches/support/peer.py", peer, job, limit=PEER_SECONDS)
        if printed is None:
            return Timing(PEER_SECONDS, is_bound=True)
        set_up, seconds = map(float, printed.split()[-2:])
        return Timing(seconds, set_up=set_up)

    return timing


def bionetgen_timer(model: Path, end: float, scratch: Path) -> Timer:
    package = importlib.util.find_spec("bionetgen")
    assert package and package.origin, "run interop/setup first"
    program = Path(package.origin).parent / "bng-linux/bin/run_network"
    flags = ["-p", "ssa", "-h", "1", "--cdat", "1", "--fdat", "0", "-g"]
    return command_timer(program, "-o", scratch / "out", *flags, model, model, end, 1)


def best_timings(timers: dict[str, Timer]) -> dict[str, Timing]:
    """Taking turns spreads any disturbance over all."""
    best = {name: timer() for name, timer in timers.items()}
    for _ in range(TURNS - 1):
        quick = [name for name in timers if best[name].seconds < LONG_SECONDS]
        best |= {name: min(best[name], timers[name]()) for name in quick}
    return best


@dataclass
class Table:
    scratch: Path
    other: Path | None

    def saved(self, name: str, text: str) -> Path:
        (self.scratch / name).write_text(text, encoding="utf-8")
        return self.scratch / name

    def row(self, work: str, job: Sequence[Word], peers: dict[str, Timer]) -> None:
        arguments = ["simulate", *job, "--seed", 1, "--threads", 1]
        runs = json.loads(call(PP2CRN, *arguments, "--json") or "")["runs"]
        events = re.sub(r"e\+0?", "e", f"{sum(run['events'] for run in runs):.1e}")
        if self.other:
            peers = peers | {"other": command_timer(self.other, *arguments, limit=PEER_SECONDS)}
        own = {
            engine: command_timer(PP2CRN, *arguments, "--engine", engine, limit=ENGINE_SECONDS)
            for engine in ENGINES
        }
        best = best_timings({"auto": command_timer(PP2CRN, *arguments)} | own | peers)
        auto = best["auto"].seconds
        of_engines = " | ".join(best[engine].beside(auto) for engine in ENGINES)
        of_peers = "; ".join(f"{peer}: {best[peer].beside(auto)}" for peer in peers)
        print(f"| {work} | {events} | {auto:.3f} | {of_engines} | {of_peers} |", flush=True)

    def mixture_row(self, work: str, mixture: Mixture, time: float, *peers: str, runs: int = 1) -> None:
        job = self.saved("job.json", json.dumps(asdict(mixture) | {"time": time, "runs": runs}))
        network = self.saved("network.crn", mixture.text())
        timers = {peer: peer_timer(peer, job) for peer in peers}
        self.row(work, [network, "--time", time, "--runs", runs], timers)


def main(models: Path, table: Table) -> None:
    call("cargo", "build", "--release")
    print("| Work | Events | `auto`, seconds | `direct` | `rejection` | `batch` | Peers |")
    print("|---" * 7 + "|")
    for name, end in MODELS.items():
        model = models / f"{name}.net"
        peers = {"BioNetGen": bionetgen_timer(model, end, table.scratch)}
        table.row(f"`{model.name}` to t = {end:,}", [model, "--time", end], peers)
    flock = table.saved("flock.crn", networks.flock(100))
    table.row("flock 100, 10⁶ agents, to silence", [flock, "--input", "1e6", "--time", "1e9"], {})
    for length in (100, 10_000):
        table.mixture_row(f"{length:,} enabled reactions", networks.ring(length), 1e5 / length)
    majority = networks.approximate_majority(10**8)
    table.mixture_row("Approximate majority, 10⁸", majority, 40, "ppsim", "batss")
    table.mixture_row("The same, with 5,000 idle reactions", networks.with_idle_rules(majority, 5_000), 40)
    table.mixture_row("Approximate majority, 10¹⁰", networks.approximate_majority(10**10), 40, "ppsim")
    table.mixture_row("Phase clock, 10⁸", networks.phase_clock(200, 10**8), 5, "ppsim", "batss")
    table.mixture_row("Averaging on 0..50, 10⁸", networks.averaging(50, 10**8), 10, "ppsim", "batss")
    few = networks.averaging(200, 1_000)
    table.mixture_row("Averaging on 0..200, 1,000, 100 runs", few, 10, "ppsim", runs=100)
    table.mixture_row("Lotka–Volterra, 2 · 10⁷", networks.lotka_volterra(2 * 10**7), 10, "batss")
    for work, arguments in (
        ("threshold n=3, `leader`", "examples/threshold.pp -D n=3 --target leader --miss-rate 1 --input 60"),
        ("Figure 1, 10,000 molecules", "examples/figure1.pp --miss-rate 1 --input 10000"),
    ):
        table.row(work, f"{arguments} --time 1e300 --max-events 2e7 --max-proof 0".split(), {})
    read = best_timings({"read": command_timer(PP2CRN, "check", models / "fceri_gamma2.net")})["read"]
    print(f"\nReading `fceri_gamma2.net` takes {read.seconds:.3f} s.")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    models, *other = (Path(argument).resolve() for argument in sys.argv[1:])
    with tempfile.TemporaryDirectory() as folder:
        main(models, Table(Path(folder), other[0] if other else None))
