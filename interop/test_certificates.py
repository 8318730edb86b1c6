"""cvc5 checks the certificates that pp2crn writes."""

from pathlib import Path

import cvc5
import pytest
from conftest import ROOT, example, pp2crn


def answers(script):
    terms = cvc5.TermManager()
    solver, symbols = cvc5.Solver(terms), cvc5.SymbolManager(terms)
    solver.setOption("incremental", "true")
    parser = cvc5.InputParser(solver, symbols)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "certificate")
    replies = []
    while not (command := parser.nextCommand()).isNull():
        replies += command.invoke(solver, symbols).split()
    return replies


def certificate(*arguments):
    pp2crn("prove", *arguments, "--certificate", "proof.smt2")
    return Path("proof.smt2").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "arguments",
    [
        [ROOT / "tests/samples/majority.crn", "--claim", "x > y"],
        [ROOT / "tests/samples/election.crn", "--ensure", "[L] == 1 && [F] == total - 1"],
        [ROOT / "tests/samples/mutex.crn", "--always", "[Crit] <= 2"],
        [ROOT / "tests/samples/election.crn", "--ensure", "[L] <= 1", "--noise", "any", "--crashes", "1"],
        ["--decide", "total >= 1412"],
        ["--decide", "a + 2*b >= 5 && a % 3 == 1"],
        ["--compute", "max(a, 2*b) / 3"],
        ["--compute", "if a > b { a } else { 2*b }"],
        [example("nonempty.pp"), "--level", "network", "--target", "leader"],
    ],
)
def test_every_obligation_is_unsatisfiable(arguments):
    script = certificate(*arguments)
    replies = answers(script)
    assert len(replies) == script.count("(check-sat)") >= 2
    assert set(replies) == {"unsat"}
    # Constraints that contradict each other would prove anything.
    assert answers(script + "(check-sat)")[-1] == "sat"
