"""Compares pp2crn's reading of SBML models with libRoadRunner's.

pp2crn writes each model again in molecules, at a scale so large that rounding does not show. libRoadRunner
then works out the amounts at the start of both, and their rates of change at random states and times.
Given the command and a folder, it prints how many models are read, and any misreading.
"""

import subprocess
import sys
from collections import Counter
from pathlib import Path

import libsbml
import numpy as np
import roadrunner

STATES = 4
TOLERANCE = 1e-6
# The largest amount of a model is this many molecules.
MOLECULES = 1e18


def export(binary: Path, path: Path, scale: float | None) -> subprocess.CompletedProcess[str]:
    flags = [] if scale is None else ["--scale", repr(scale)]
    command = [str(binary), str(path), "--format", "sbml", *flags]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def counted_species(document: libsbml.SBMLDocument) -> list[str]:
    """Those that no rule defines, in order."""
    model = document.getModel()
    return [each.getId() for each in model.getListOfSpecies() if not model.getAssignmentRule(each.getId())]


def load(path: Path) -> roadrunner.RoadRunner:
    """libRoadRunner cannot compile some laws that use a rule inside a `piecewise`, so those get them inlined."""
    try:
        return roadrunner.RoadRunner(str(path))
    except RuntimeError:
        document = libsbml.readSBML(str(path))
        document.expandFunctionDefinitions()
        rules = list(document.getModel().getListOfRules())
        for reaction in document.getModel().getListOfReactions():
            for rule in reversed(rules):
                reaction.getKineticLaw().replaceSIDWithFunction(rule.getVariable(), rule.getMath())
        return roadrunner.RoadRunner(libsbml.writeSBMLToString(document))


def drift_error(binary: Path, path: Path) -> float | str:
    """The largest relative error at the start and at random states, or else the refusal."""
    trial = export(binary, path, 1e-9)
    if trial.returncode != 0:
        return next(line for line in trial.stderr.splitlines() if line.startswith("error"))
    theirs = load(path)
    ids = counted_species(libsbml.readSBML(str(path)))
    start = np.array([theirs[id] for id in ids])
    unit = float(np.max(np.abs(start), initial=0)) or 1.0
    scale = MOLECULES / unit
    written = export(binary, path, scale)
    written.check_returncode()
    ours = roadrunner.RoadRunner(written.stdout)
    own_ids = counted_species(libsbml.readSBMLFromString(written.stdout))
    worst = float(np.max(np.abs(np.array([ours[id] for id in own_ids]) / scale - start), initial=0)) / unit

    assert ours.model and theirs.model
    floating = list(ours.model.getFloatingSpeciesIds())
    changes = np.abs(np.array(ours.getFullStoichiometryMatrix())) if ours.model.getNumReactions() else None
    rows = {id: changes[place] for place, id in enumerate(floating) if changes is not None}
    pairs = [
        (id, own) for id, own in zip(ids, own_ids, strict=True) if id in theirs.model.getFloatingSpeciesIds()
    ]
    random = np.random.default_rng(1)
    for _ in range(STATES):
        for id, own in pairs:
            if own in rows and rows[own].any():
                theirs[id] = unit * random.uniform(0.1, 1)
                ours[own] = theirs[id] * scale
        time = 10 ** random.uniform(-1, 3)
        theirs.model.setTime(time)
        ours.model.setTime(time)
        rates = np.nan_to_num(np.abs(ours.getReactionRates()))
        for id, own in pairs:
            exact = theirs[id + "'"] * scale
            drift, gross = (ours[own + "'"], rows[own] @ rates) if own in rows else (0.0, 0.0)
            if np.isfinite(exact):
                error = abs(drift - exact) / max(gross, abs(exact), 1e-300)
                worst = max(worst, error if np.isfinite(error) else np.inf)
    return float(worst)


def main(binary: Path, folder: Path) -> None:
    roadrunner.Logger.disableLogging()
    tally: Counter[str] = Counter()
    for path in sorted(folder.glob("*.xml")):
        try:
            error = drift_error(binary, path)
        except (RuntimeError, subprocess.CalledProcessError) as failure:
            error, outcome = str(failure)[:100], "not compared"
        else:
            outcome = "refused" if isinstance(error, str) else "right" if error < TOLERANCE else "DIFFERS"
        tally[outcome] += 1
        if outcome != "right":
            print(path.name, outcome, error, flush=True)
    for outcome, count in sorted(tally.items()):
        print(count, outcome)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
