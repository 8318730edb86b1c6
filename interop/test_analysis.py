"""`analyze` against Storm, and against the exact means and deviations of the stochastic test suite."""

import csv
import json
import os
import random
from decimal import Decimal
from pathlib import Path

import pytest
from conftest import export, pp2crn, recipe

SUITE = sorted(Path(os.environ["DSMTS"]).resolve().glob("*.xml")) if "DSMTS" in os.environ else []
HAS_AN_EVENT = "00028"
# It has two counts without a bound, so a late time takes long in a build for debugging.
LATEST_TIME = {"00007": 15}
# Storm's default solver stops when little changes.
STORM_S_ERROR = 1e-4


def analyze(*arguments):
    return json.loads(pp2crn("analyze", *arguments, "--json"))["rows"][0]


@pytest.mark.parametrize(
    "case", [path for path in SUITE if path.stem != HAS_AN_EVENT], ids=lambda path: path.stem
)
def test_the_suite_s_digits(case):
    exact = {int(row["time"]): row for row in csv.DictReader(case.with_suffix(".csv").read_text().split())}
    names = [column.removesuffix("-mean") for column in exact[0] if column.endswith("-mean")]
    compared = 0
    for time in (1, 7, LATEST_TIME.get(case.stem, 50)):
        found = analyze(case, "--time", time, "--watch", ",".join(names))
        for name in names:
            for moment in ("mean", "sd"):
                given = Decimal(exact[time][f"{name}-{moment}"])
                # The tables are worked out from seven digits, whatever number they show.
                last_digit = max(10.0 ** given.as_tuple().exponent, 10.0 ** (given.adjusted() - 6))
                assert found[moment][name] == pytest.approx(float(given), abs=last_digit), (
                    time,
                    name,
                    moment,
                )
                compared += 1
    assert compared >= 6


def random_protocol(seed):
    chosen = random.Random(seed)
    lines = [
        "#! true: A",
        "#! false: B",
        "A @initial 7; B @initial 5; C @initial 2",
        "A + B -> 2 A; A + B -> 2 B",
    ]
    for _ in range(4):
        first, second, third, fourth = (chosen.choice("ABCD") for _ in range(4))
        lines.append(f"{first} + {second} -> {third} + {fourth} [k = {chosen.choice([0.5, 1, 2])}]")
    return "\n".join([*lines, "D -> B"])


@pytest.mark.parametrize("seed", range(12))
def test_storm(seed):
    network = random_protocol(seed)
    model, prism = export(network, "model.crn"), export(network, "model.prism")
    long_run, early = (
        analyze(model, "--until", "[B] == 0"),
        analyze(model, "--time", 0.1, "--until", "[B] == 0"),
    )
    no_b = "s_B = 0" if "s_B " in Path(prism).read_text() else "B = 0"
    queries = [
        (long_run["reached"], f"P=? [F {no_b}]"),
        (long_run["until_time"], f"T=? [F {no_b}]"),
        (long_run["true"], 'P=? [F P>=1 [G "output_true"]]'),
        (long_run["silence_time"], 'T=? [F "deadlock"]'),
        (early["true"], 'P=? [F[0.1,0.1] "output_true"]'),
        (early["reached"], f"P=? [F<=0.1 {no_b}]"),
    ]
    for ours, query in queries:
        theirs = recipe("Storm").check(prism, query)
        assert (float("inf") if ours is None else ours) == pytest.approx(
            theirs, rel=STORM_S_ERROR, abs=1e-8
        ), query
