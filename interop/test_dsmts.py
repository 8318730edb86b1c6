"""The cases of the Discrete Stochastic Models Test Suite, by the suite's statistics."""

import csv
import io
import math
import os
from pathlib import Path

import pytest
from conftest import pp2crn

CASES = sorted(Path(os.environ["DSMTS"]).resolve().glob("*.xml")) if "DSMTS" in os.environ else []
RUNS = 10_000
TOO_SKEWED_FOR_Y = {"00003"}
# A correct simulator misses a few Z by chance, at neighbouring times.
MOST_MISSES = 3


@pytest.mark.parametrize("case", CASES, ids=lambda path: path.stem)
@pytest.mark.parametrize(
    ("suffix", "engine"), [(".crn", "direct"), (".crn", "rejection"), (".crn", "batch"), (".xml", "auto")]
)
def test_means_and_deviations(case, suffix, engine):
    if not case.with_suffix(suffix).exists():
        pytest.skip("it has an event or a rule")
    flags = ["--engine", engine, "--time", 50, "--samples", 50, "--runs", RUNS, "--seed", 1, "--csv", "-"]
    found = list(csv.DictReader(io.StringIO(pp2crn("simulate", case.with_suffix(suffix), *flags))))
    exact = list(csv.DictReader(case.with_suffix(".csv").read_text().splitlines()))
    assert [float(row["time"]) for row in found] == [float(row["time"]) for row in exact]
    species = [name[:-5] for name in exact[0] if name.endswith("-mean") and name in found[0]]
    assert species and (suffix == ".crn" or len(species) == len(exact[0]) // 2)

    for name in species:
        scores = []
        for ours, theirs in zip(found, exact):
            mean, sd, mu, sigma = (
                float(row[f"{name}-{k}"]) for row in (ours, theirs) for k in ("mean", "sd")
            )
            if sigma == 0:
                assert (mean, sd) == (mu, 0)
                continue
            about_mu = sd**2 * (RUNS - 1) / RUNS + (mean - mu) ** 2
            assert case.stem in TOO_SKEWED_FOR_Y or abs(math.sqrt(RUNS / 2) * (about_mu / sigma**2 - 1)) < 5
            scores.append(abs(math.sqrt(RUNS) * (mean - mu) / sigma))
        print(case.stem, name, "largest |Z|:", max(scores, default=0))
        assert sum(score >= 3 for score in scores) <= MOST_MISSES and max(scores, default=0) < 4
