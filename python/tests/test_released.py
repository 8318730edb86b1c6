"""Each public name of commit 90a377c is still there, and each call that it took still binds alike."""

import functools
import inspect

import pp2crn
import pytest
from conftest import ROOT

RELEASED = (ROOT / "tests/compatibility/python.r2.txt").read_text(encoding="utf-8").splitlines()


def by_position(parameters):
    return [name for name, one in parameters.items() if one.kind == one.POSITIONAL_OR_KEYWORD]


@pytest.mark.parametrize("line", RELEASED)
def test_a_released_name_keeps_its_parameters(line):
    path, _, listed = line.partition("(")
    item = functools.reduce(getattr, path.split("."), pp2crn)
    assert path.split(".")[0] in pp2crn.__all__
    if not listed:
        assert not inspect.isfunction(item)
        return
    old = inspect.signature(eval(f"lambda {listed.removesuffix(')')}: None")).parameters
    new = inspect.signature(item).parameters
    assert by_position(new)[: len(by_position(old))] == by_position(old)
    assert {name: new[name].default for name in old} == {name: one.default for name, one in old.items()}
    assert all(one.default is not one.empty for name, one in new.items() if name not in old)


def test_the_plain_types_keep_their_fields():
    assert pp2crn.Species._fields[:4] == ("name", "initial", "vote", "role")
    assert pp2crn.Reaction._fields == ("reactants", "products", "rate")
    assert issubclass(pp2crn.Warning, UserWarning) and issubclass(pp2crn.Plot, str)
    error = pp2crn.Error("text")
    assert (error.message, error.kind) == ("text", "Invalid")
    assert error.file is error.line is error.column is None
