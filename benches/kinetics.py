"""Times five models that are not mass action beside libRoadRunner's Gillespie and GillesPy2's C++ solver.

Run it with the Python of `.venv`, after `cargo build --release`. Give it a folder with the entries 10, 12 and
507 of BioModels. The peers get pp2crn's export in molecules, with its rules inlined and without its guards
against missing reactants, which is the least work for them. Their time to load and compile is left out.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import gillespy2
import libsbml
import numpy as np
import roadrunner

ROOT = Path(__file__).resolve().parent.parent
BINARY = Path(os.environ.get("PP2CRN", ROOT / "target/release/pp2crn"))
SAMPLES = 100
TURNS = 3


class Job(NamedTuple):
    name: str
    file: Path
    scale: float
    time: float
    runs: int
    watched: str


# Each gives the mean of the watched count at the end.
Simulator = Callable[[], float]


def jobs(folder: Path) -> list[Job]:
    return [
        Job("Repressilator", folder / "BIOMD0000000012.xml", 1, 1000, 10, "PX"),
        Job("MAPK cascade", folder / "BIOMD0000000010.xml", 100, 4000, 2, "MAPK_PP"),
        Job("Toggle switch", folder / "BIOMD0000000507.xml", 100, 100, 2, "species_1"),
        Job("Michaelis-Menten", ROOT / "tests/kinetics/mm.xml", 100, 50, 100, "P"),
        Job("SIR with a lockdown", ROOT / "examples/lockdown.xml", 100, 100, 50, "R"),
    ]


def pp2crn(*words: object) -> str:
    return subprocess.run([BINARY, *map(str, words)], check=True, capture_output=True, text=True).stdout


def ours(job: Job) -> Simulator:
    flags = ["--scale", job.scale, "--time", job.time, "--runs", job.runs, "--samples", SAMPLES]

    def simulate() -> float:
        table = pp2crn("simulate", job.file, *flags, "--seed", 1, "--threads", 1, "--csv", "-").splitlines()
        return float(table[-1].split(",")[table[0].split(",").index(f"{job.watched}-mean")])

    return simulate


def plain_export(job: Job) -> libsbml.SBMLDocument:
    document = libsbml.readSBMLFromString(pp2crn(job.file, "--scale", job.scale, "--format", "sbml"))
    document.expandInitialAssignments()
    model = document.getModel()
    for reaction in model.getListOfReactions():
        law = reaction.getKineticLaw()
        if law.getMath().isPiecewise():
            law.setMath(law.getMath().getChild(0).deepCopy())
        for rule in reversed(list(model.getListOfRules())):
            law.replaceSIDWithFunction(rule.getVariable(), rule.getMath())
    while model.getNumRules():
        model.removeParameter(model.removeRule(0).getVariable())
    return document


def libroadrunner(job: Job) -> Simulator:
    runner = roadrunner.RoadRunner(libsbml.writeSBMLToString(plain_export(job)))
    runner.setIntegrator("gillespie")
    runner.integrator.variable_step_size = False
    runner.integrator.seed = 1

    def run() -> float:
        runner.resetAll()
        runner.simulate(0, job.time, SAMPLES + 1)
        return float(runner[job.watched])

    return lambda: float(np.mean([run() for _ in range(job.runs)]))


def gillespy(job: Job, scratch: Path) -> Simulator | None:
    """Its exact C++ solver takes no events."""
    document = plain_export(job)
    if document.getModel().getNumEvents():
        return None
    libsbml.writeSBMLToFile(document, str(scratch / "model.xml"))
    model, _ = gillespy2.import_SBML(str(scratch / "model.xml"))
    model.timespan(np.linspace(0, job.time, SAMPLES + 1))
    solver = gillespy2.SSACSolver(model=model)
    return lambda: float(
        np.mean([run[job.watched][-1] for run in solver.run(number_of_trajectories=job.runs, seed=1)])
    )


def timed(simulator: Simulator) -> tuple[float, float]:
    """The least processor time of a few turns, with that of child processes, and the result."""
    seconds = []
    for _ in range(TURNS):
        start = sum(os.times()[:4])
        mean = simulator()
        seconds.append(sum(os.times()[:4]) - start)
    return min(seconds), mean


def main(folder: Path) -> None:
    # GillesPy2 calls SCons from the path.
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    roadrunner.Logger.disableLogging()
    print("| Model | pp2crn | libRoadRunner | GillesPy2 | Against the faster | Mean counts at the end |")
    for job in jobs(folder):
        with tempfile.TemporaryDirectory() as scratch:
            simulators = [ours(job), libroadrunner(job), gillespy(job, Path(scratch))]
            results = [timed(simulator) if simulator else None for simulator in simulators]
        own, *others = [result[0] for result in results if result]
        cells = [f"{result[0]:.2f} s" if result else "no events" for result in results]
        means = ", ".join(f"{result[1]:.0f}" for result in results if result)
        print(f"| {job.name} | {' | '.join(cells)} | {min(others) / own:.1f} | {means} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
