"""Compares pp2crn's reading of SBML models with libRoadRunner's differential equations.

Given the command and a folder, it prints how many models with polynomial laws are read, and any misreading.
"""

import json
import math
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import libsbml
import numpy as np
import roadrunner

STATES = 4
TOLERANCE = 1e-6


def drift_error(binary: Path, path: Path) -> float | str:
    """The largest relative error at the start and at random states, or else the refusal."""
    scaled, counted = (
        subprocess.run([str(binary), "check", str(path), *flags], capture_output=True, text=True, check=False)
        for flags in (["--scale", "1e-9"], [])
    )
    if scaled.returncode != 0 and counted.returncode != 0:
        return scaled.stderr.splitlines()[0]
    runner = roadrunner.RoadRunner(str(path))  # Its model dies with it.
    model = runner.model
    assert model
    ids = list(model.getFloatingSpeciesIds())
    amounts = np.concatenate([model.getFloatingSpeciesAmounts(), model.getBoundarySpeciesAmounts()])
    unit = float(np.max(np.abs(amounts), initial=0)) or 1.0
    scale = 1e18 / unit if scaled.returncode == 0 else 1.0
    command: list[str | Path] = [binary, path, "--format", "json"]
    command += ["--scale", repr(scale)] if scaled.returncode == 0 else []
    network = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    counts = {species["name"]: float(species["initial"]) for species in network["species"]}
    names = {id: id if id in counts else "s_" + id.strip("_") for id in ids}
    free = [(place, names[id]) for place, id in enumerate(ids) if names[id] in counts]
    places = np.array([place for place, _ in free], dtype=np.int32)
    start = model.getFloatingSpeciesAmounts(places) if free else np.array([])
    worst = max(
        (abs(counts[name] / scale - amount) / unit for (_, name), amount in zip(free, start)), default=0.0
    )
    random = np.random.default_rng(1)
    for _ in range(STATES if free else 0):
        model.setFloatingSpeciesAmounts(places, np.array([counts[name] / scale for _, name in free]))
        drift, gross = mean_drift(network["reactions"], counts)
        for place, name in free:
            exact = model.getValue(ids[place] + "'") * scale
            worst = max(worst, abs(drift[name] - exact) / max(gross[name], abs(exact), 1e-300))
        counts |= {name: float(round(scale * unit * random.uniform(0.1, 1))) for _, name in free}
    return float(worst)


def mean_drift(reactions: list[Any], counts: dict[str, float]) -> tuple[dict[str, float], dict[str, float]]:
    """The net change of each count for a unit of time, and the sum of the sizes of its parts."""
    drift, gross = dict.fromkeys(counts, 0.0), dict.fromkeys(counts, 0.0)
    for reaction in reactions:
        taken, made = reaction["reactants"], reaction["products"]
        ways = (
            (counts[name] - less) / (less + 1) for name, needed in taken.items() for less in range(needed)
        )
        propensity = math.prod(ways, start=reaction["rate"])
        for name in taken | made:
            drift[name] += propensity * (made.get(name, 0) - taken.get(name, 0))
            gross[name] += propensity * abs(made.get(name, 0) - taken.get(name, 0))
    return drift, gross


def looks_like_mass_action(path: Path) -> bool:
    """Whether every reaction has a law, and each is a polynomial in what varies, once rules are inlined."""
    document = libsbml.readSBML(str(path))
    model = document.getModel()
    if model is None or model.getNumReactions() == 0:
        return False
    document.expandFunctionDefinitions()
    rules = {rule.getVariable(): rule.getMath() for rule in model.getListOfRules() if rule.isAssignment()}
    species = {each.getId() for each in model.getListOfSpecies() if not each.getConstant()}

    def has_species(node: libsbml.ASTNode) -> bool:
        if node.getType() == libsbml.AST_NAME:
            return (
                has_species(rules[node.getName()]) if node.getName() in rules else node.getName() in species
            )
        return node.getType() == libsbml.AST_NAME_TIME or any(
            map(has_species, map(node.getChild, range(node.getNumChildren())))
        )

    def is_polynomial(node: libsbml.ASTNode) -> bool:
        if node.getType() == libsbml.AST_NAME and node.getName() in rules:
            return is_polynomial(rules[node.getName()])
        if node.getType() == libsbml.AST_NAME_TIME:
            return False
        children = [node.getChild(place) for place in range(node.getNumChildren())]
        if node.getType() in (libsbml.AST_POWER, libsbml.AST_FUNCTION_POWER) and has_species(node):
            return (
                is_polynomial(children[0]) and children[1].isNumber() and children[1].getValue() in range(9)
            )
        if node.getType() == libsbml.AST_DIVIDE:
            return is_polynomial(children[0]) and not has_species(children[1])
        is_ring = node.getType() in (libsbml.AST_PLUS, libsbml.AST_MINUS, libsbml.AST_TIMES)
        return all(map(is_polynomial, children)) if is_ring else not any(map(has_species, children))

    laws = [reaction.getKineticLaw() for reaction in model.getListOfReactions()]
    return all(law and law.getMath() and is_polynomial(law.getMath()) for law in laws)


def main(binary: Path, folder: Path) -> None:
    roadrunner.Logger.disableLogging()
    tally: Counter[tuple[bool, str]] = Counter()
    for path in sorted(folder.glob("*.xml")):
        try:
            error = drift_error(binary, path)
        except (RuntimeError, subprocess.CalledProcessError) as failure:
            error, outcome = str(failure), "not compared"
        else:
            outcome = "refused" if isinstance(error, str) else "right" if error < TOLERANCE else "MISREAD"
        is_candidate = looks_like_mass_action(path)
        tally[is_candidate, outcome] += 1
        if outcome != "right" and (is_candidate or outcome != "refused"):
            print(path.name, outcome, error, flush=True)
    for (is_candidate, outcome), count in sorted(tally.items()):
        print("polynomial laws:" if is_candidate else "other laws:", count, outcome)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
