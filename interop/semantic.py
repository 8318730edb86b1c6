"""Runs cases of the SBML Test Suite at a large scale, and compares each run with its deterministic table.

Given the command and a folder of `N.xml` and `N.csv`, it prints each case that does not follow, and a tally.
"""

import csv
import io
import subprocess
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

# The largest amount of a table is up to this many molecules. Noise can move an event to the other side of a
# sample, so a case that does not follow at one size is run at the next.
MOLECULES = (1e6, 1e7, 1e8)
# A share of a column's largest amount, and deviations of a Poisson count of that size.
TOLERANCE = 0.01
DEVIATIONS = 6


def read_table(text: str) -> tuple[list[str], NDArray[np.float64]]:
    names, *rows = csv.reader(io.StringIO(text))
    return [name.strip() for name in names], np.array([row for row in rows if row], dtype=float)


def fault(binary: Path, model: Path) -> str | None:
    """Why no run follows the table, if none does."""
    if np.min(read_table(model.with_suffix(".csv").read_text())[1]) < -1e-6:
        return "the table has a negative amount"
    for molecules in MOLECULES:
        why = fault_at(binary, model, molecules)
        if why is None:
            break
    return why


def fault_at(binary: Path, model: Path, molecules: float) -> str | None:
    names, table = read_table(model.with_suffix(".csv").read_text())
    times, amounts = table[:, 0], table[:, 1:]
    largest = np.max(np.abs(amounts), axis=0)
    scale = 10 ** np.floor(np.log10(molecules / (np.nanmax(largest) or 1.0)))
    samples = round(times[-1] / (times[1] - times[0]))
    flags = {"scale": scale, "time": times[-1], "samples": samples, "watch": ",".join(names[1:]), "seed": 1}
    command = [str(binary), "simulate", str(model), "--csv", "-", "--max-events", "3e8"]
    command += [f"--{name}={value}" for name, value in flags.items()]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode != 0:
        return next(line for line in run.stderr.splitlines() if line.startswith("error"))
    counts = read_table(run.stdout)[1][:, 1:]
    if len(counts) <= samples:
        return "it is cut off"
    ours = counts[-len(times) :] / scale
    allowed = TOLERANCE * largest + DEVIATIONS * np.sqrt(largest * scale + 1) / scale
    for row, column in np.argwhere(~(np.abs(ours - amounts) <= allowed)):
        return f"at time {times[row]:g}, {names[column + 1]} is {ours[row, column]:g} and not {amounts[row, column]:g}"
    return None


def main(binary: Path, folder: Path) -> None:
    models = sorted(folder.glob("*.xml"))
    faults = 0
    for model in models:
        if why := fault(binary, model):
            faults += 1
            print(model.stem, why, flush=True)
    print(f"{len(models) - faults} of {len(models)} follow their tables")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
