"""Runs a network in ppsim or batss, and prints the CPU seconds of the set-up and of the runs.

`benches/engines.py` starts it with the Python of that package, and passes the job as a JSON file.
"""

import json
import sys
import time
from collections.abc import Callable
from functools import reduce
from operator import add
from pathlib import Path
from typing import Any

Job = dict[str, Any]
# It makes the simulation, and returns it with the time to run for.
SetUp = Callable[[], tuple[Any, float]]


def with_ppsim(job: Job) -> SetUp:
    from ppsim import Simulation

    rules = {tuple(reactants): tuple(products) for reactants, products in job["rules"]}
    # With rates of 1/n, a unit of parallel time takes 2.
    return lambda: (Simulation(job["counts"], rules, transition_order="symmetric", seed=1), job["time"] / 2)


def with_batss(job: Job) -> SetUp:
    from batss import Simulation, species

    names = sorted({name for rule in job["rules"] for side in rule for name in side})
    named = dict(zip(names, species(names)))

    def side(molecules: list[str]) -> Any:
        return reduce(add, (named[name] for name in molecules)) if molecules else None

    # batss fires 2A at k · A(A − 1), and divides by the first population itself.
    reactions = [
        (side(reactants) >> side(products)).k(1 if len(set(reactants)) == len(reactants) else 0.5)
        for reactants, products in job["rules"]
    ]
    counts = {named[name]: count for name, count in job["counts"].items()}
    return lambda: (Simulation(counts, reactions, seed=1), job["time"])


def main(peer: str, job: Job) -> None:
    set_up = {"ppsim": with_ppsim, "batss": with_batss}[peer](job)
    start = time.process_time()
    simulation, end = set_up()
    ready = time.process_time()
    for run in range(job["runs"]):
        if run > 0:
            simulation.reset()
        simulation.run(end, end, end, timer=False)
    print(ready - start, time.process_time() - ready)


if __name__ == "__main__":
    main(sys.argv[1], json.loads(Path(sys.argv[2]).read_text(encoding="utf-8")))
