"""The network level of `verify` beside Storm, which builds the PRISM export of the same network.

Run it with the environment that `interop/setup` makes, after `cargo build --release`.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import stormpy

ROOT = Path(__file__).parent.parent
BINARY = ROOT / "target/release/pp2crn"
CASES = [("threshold.pp", "leader", 5), ("figure1.pp", "leader", 100), ("figure1.pp", "protocol", 3)]


def compare(example: str, target: str, total: int, folder: Path) -> None:
    """Prints one row."""
    arguments = [str(ROOT / "examples" / example), "--target", target, "--input", str(total)]
    subprocess.run([BINARY, *arguments, "-o", folder / "model.prism"], check=True, capture_output=True)

    start = time.perf_counter()
    report = subprocess.check_output([BINARY, "verify", *arguments, "--level", "network", "--json"])
    own = time.perf_counter() - start
    configurations = json.loads(report)["rows"][0]["configurations"]

    program = stormpy.parse_prism_program(str(folder / "model.prism"), prism_compatibility=True)
    start = time.perf_counter()
    states = stormpy.build_model(program).nr_states
    peer = time.perf_counter() - start

    if states != configurations:
        sys.exit(f"{example}: Storm finds {states} configurations, and pp2crn {configurations}")
    speeds = " | ".join(f"{states / seconds / 1000:,.0f}" for seconds in (own, peer))
    print(f"| `{example}`, `{target}`, total {total} | {states:,} | {speeds} | {peer / own:.1f} |")


def main() -> None:
    print("| Network | Configurations, in both | pp2crn, thousands/s | Storm, thousands/s | Ratio |")
    print("|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for case in CASES:
            compare(*case, Path(folder))


if __name__ == "__main__":
    main()
