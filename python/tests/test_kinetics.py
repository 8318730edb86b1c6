"""Models that are not mass action, conditions, timed changes and the style of plots."""

import pickle

import pp2crn
import pytest
from conftest import command, command_json


def test_a_kinetic_model_gives_the_runs_of_the_command():
    model = pp2crn.load("lockdown.xml", params={"start": 7.5})
    result = model.simulate(runs=5, seed=1, until="[R] >= 90", at=["1:I+=5", "2:S=500"], watch="R,contact")
    flags = ["-D", "start=7.5", "--runs", 5, "--seed", 1, "--until", "[R] >= 90", "--watch", "R,contact"]
    assert result.to_dict() == command_json("simulate", "lockdown.xml", *flags, "--at=1:I+=5", "--at=2:S=500")
    assert result.runs["watched.contact"].tolist() == [0.08] * 5
    assert result.series["contact-mean"].iloc[[0, -1]].tolist() == [0.3, 0.08]
    assert isinstance(model, pp2crn.KineticModel) and [each.initial for each in model.species] == [990, 10, 0]


def test_a_kinetic_model_is_written_as_sbml_alone():
    model = pp2crn.example("lockdown")
    assert model.write(format="sbml") == command("lockdown.xml", "--format", "sbml").stdout
    assert model.check().to_dict()["events"] == 1 and "1 event" in repr(model)
    again = pickle.loads(pickle.dumps(model))
    assert again.simulate(seed=1).runs.equals(model.simulate(seed=1).runs)
    for needs_mass_action in [model.write, model.compile, model.analyze, model.prove, model.verify]:
        with pytest.raises(pp2crn.Error, match="`infect` is not mass action"):
            needs_mass_action()


def test_mistakes_name_keywords():
    with pytest.raises(pp2crn.Error, match="did you mean `start`"):
        pp2crn.example("lockdown", params={"strat": 1})
    with pytest.raises(pp2crn.Error, match='at="10:X=0"'):
        pp2crn.example("lockdown").simulate(at="I=5")
    with pytest.raises(pp2crn.Error, match="time or parallel_time"):
        pp2crn.example("approximate").simulate(time=1, parallel_time=1)


def test_parallel_time_and_the_style_of_a_plot():
    result = pp2crn.example("approximate").simulate({"a": 60, "b": 40}, parallel_time=8, seed=1)
    assert result.series.time.iloc[-1] == 8
    flags = ["approximate.crn", "--input", "a=60,b=40", "--parallel-time", 8, "--seed", 1, "--plot", "-"]
    assert (
        result.plot(title="Mine", log=True) == command("simulate", *flags, "--title", "Mine", "--log").stdout
    )
    assert "Mine" in pp2crn.example("approximate").analyze({"a": range(1, 4), "b": 2}).plot(title="Mine")
