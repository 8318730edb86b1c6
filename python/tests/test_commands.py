"""Python gives what the command line gives."""

import io
import pickle
import re
from pathlib import Path

import pandas
import pp2crn
import pytest
from conftest import command, command_json


def test_runs_and_tables_are_those_of_the_command(majority):
    result = majority.simulate(input={"a": 60, "b": 40}, runs=9, seed=1, time=0.1, samples=5)
    flags = ["simulate", "--decide", "a > b", "--input", "a=60,b=40", "--runs", 9, "--seed", 1, "--time", 0.1]
    report = command_json(*flags, "--samples", 5)
    assert result.to_dict() == report
    assert result.runs[list(report["runs"][0])].to_dict("records") == report["runs"]
    table = command(*flags, "--samples", 5, "--csv", "-").stdout
    assert result.series.equals(pandas.read_csv(io.StringIO(table)))
    assert result.plot() == command(*flags, "--samples", 5, "--plot", "-").stdout


def test_verdicts_are_those_of_the_command():
    program = pp2crn.load("figure1.pp")
    assert program.verify(input=range(10)).to_dict() == command_json(
        "verify", "figure1.pp", "--input", "0..10"
    )
    # Which technique wins depends on a race.
    raced = {"technique": None}
    assert program.prove().to_dict() | raced == command_json("prove", "figure1.pp") | raced
    assert program.check(target="leader").to_dict() == command_json(
        "check", "figure1.pp", "--target", "leader"
    )
    assert program.verify(4) and program.prove() and not program.verify(4, method="gillespie")

    wrong = program.verify(range(9), claim="total >= 4", save_trace="trace.json")
    assert (wrong.outcome, wrong.trace.to_dict()["input"]) == (
        "refuted",
        7,
    ) and wrong.trace.steps.in_loop.any()
    assert program.verify(claim="total >= 4", replay="trace.json").outcome == "refuted"
    assert command("verify", "figure1.pp", "--claim", "total >= 4", "--replay", "trace.json").returncode == 1


def test_a_network_is_written_and_read_in_every_format(majority):
    for format in ["crn", "json", "sbml", "net", "bngl", "antimony", "prism", "dot"]:
        text = majority.write(format=format, input={"a": 3, "b": 5})
        assert text == command("--decide", "a > b", "--format", format, "--input", "a=3,b=5").stdout
    assert majority.write("out.xml") is None
    again = pp2crn.load(Path("out.xml"))
    assert list(again.reactions) == list(majority.reactions) and again.claims == {"decides": "a > b"}
    assert pickle.loads(pickle.dumps(majority)).write() == majority.write()
    assert pp2crn.parse("A + B -> 2 C [3]", "crn").reactions[-1] == ({"A": 1, "B": 1}, {"C": 2}, 3.0)
    assert len(pp2crn.load("figure1.pp").compile("paper").reactions) == 275_331


def test_z3_is_found_without_the_path(majority, monkeypatch):
    monkeypatch.setenv("PATH", "/nowhere")
    assert majority.prove(certificate="proof.smt2").certificate == Path("proof.smt2").read_text()
    assert majority.prove(claim="a >= b").input == {"a": 1, "b": 1}
    assert command("prove", "--decide", "a > b").returncode == 0


def test_integers_of_any_size_pass_both_ways():
    text = "param k = 1; decides total >= 1 && total < k; registers x;"
    text += "proc main() { output false; while !detect x {} output true; }"
    huge = 10**5000  # Python refuses to print more than 4,300 digits.
    assert pp2crn.parse("param k = 1; decides total >= k % 7;", params={"k": huge + 3}).verify(range(1, 8))
    assert pp2crn.parse(text, params={"k": 10**40}).prove().input == 10**40
    largest = 2**63 - 1
    result = pp2crn.parse("A -> B [0]").simulate(init={"A": largest}, time=1, samples=1, seed=2**64 - 1)
    assert (result.series.A[1], result.runs["watched.A"][0], result.seed) == (largest, largest, 2**64 - 1)


def test_a_predicate_takes_the_names_of_its_inputs():
    assert pp2crn.decide("2*a > total", inputs=["a", "rest"]).verify({"a": range(1, 4), "rest": range(4)})
    with pytest.warns(pp2crn.Warning, match="inputs="):
        pp2crn.decide("2*a > total")


def test_always_crashes_and_noise():
    mutex = pp2crn.load("mutex.crn")
    assert mutex.prove(always="[Crit] <= 1").input == {"n": 2}
    assert mutex.verify({"n": range(1, 3)}, always="[Crit] <= 1").rows.held.tolist() == [True, False]
    assert pp2crn.from_reactions(["L + L -> L + F"], inputs=["L"], always="[L] >= 1").prove()
    assert pp2crn.load("tower.crn").prove(crashes=1)
    assert not pp2crn.load("pooling.crn").verify(5, crashes=1)
    assert pp2crn.load("figure1.pp").prove(noise="any").method == "election"
    assert pp2crn.decide("total >= 5").prove(noise=2).strays == 2


def test_a_certificate_is_made_when_it_is_read():
    proof = pp2crn.decide("a > b").prove()
    assert proof.method == "counters"
    assert "(check-sat)" in pickle.loads(pickle.dumps(proof)).certificate


def test_tables_that_were_not_recorded_are_of_the_same_runs():
    result = pp2crn.load("election.crn").simulate(50)
    assert result.trajectory.L.tolist() == list(range(50, 0, -1))
    assert result.trajectory.time.iloc[-1] == result.runs.silence_time[0] == result.series.time.iloc[-1]


def test_shards_merge(majority):
    job = {"input": {"a": range(1, 3), "b": 1}, "runs": 3, "seed": 5}
    for part in (1, 2):
        majority.simulate(**job, shard=f"{part}/2").write(f"{part}.json")
    assert pp2crn.merge(["1.json", "2.json"]).to_dict() == majority.simulate(**job).to_dict()


def flags_of(keywords):
    for name, value in keywords.items():
        yield "--" + name.replace("_", "-")
        if value is not True:
            yield value


@pytest.mark.parametrize(
    ("call", "file", "keywords"),
    [
        ("prove", "figure1.pp", {"target": "leader", "solver": "z3", "certificate": "proof.smt2"}),
        ("prove", "figure1.pp", {"save_trace": "trace.json"}),
        ("prove", "majority.crn", {"claim": "x > y + 1", "certificate": "proof.smt2"}),
        ("simulate", "figure1.pp", {"input": 9, "max_events": 5, "seed": 1}),
        ("simulate", "parity.pp", {"miss_rate": 2, "noise": 1, "seed": 1}),
        ("simulate", "election.crn", {"input": 2, "max_proof": 9, "seed": 1}),
        ("verify", "at_least.pp", {"input": 1, "level": "machine", "runs": 2, "no_optimize": True}),
        ("verify", "at_least.pp", {"input": 1, "method": "gillespie", "max_memory": 10**9}),
        ("check", "predicate.pp", {"no_compact": True}),
    ],
)
def test_warnings_are_those_of_the_command(call, file, keywords):
    with pytest.warns(pp2crn.Warning) as caught:
        getattr(pp2crn.load(file), call)(**keywords)
    shown = command(call, file, *flags_of(keywords), "--json").stderr
    titles = re.findall(r"^warning: (.*)", shown, re.MULTILINE)
    as_keywords = [re.sub(r"--([a-z-]+)", lambda flag: flag[1].replace("-", "_"), one) for one in titles]
    assert [str(warning.message).splitlines()[0] for warning in caught] == as_keywords


def test_a_hint_spells_its_keyword_and_leaves_the_user_s_text():
    with pytest.raises(pp2crn.Error, match='use `target="leader"`'):
        pp2crn.load("majority.pp").compile("protocol")
    with pytest.raises(pp2crn.Error, match="cannot read --no-such-file"):
        pp2crn.load("--no-such-file")
    undecided = pp2crn.load("figure1.pp").verify(9, level="program", max_configurations=5)
    assert undecided.summary.endswith("raise it with max_configurations.") and "--" not in repr(undecided)


def test_stages_and_species_are_shown_as_by_the_command():
    program = pp2crn.load("figure1.pp")
    assert program.emit("machine") == command("figure1.pp", "--emit", "machine").stdout
    assert program.explain(target="leader") == command("figure1.pp", "--explain", "--target", "leader").stdout
