"""Mistakes, interrupts, threads, notebooks and the manual."""

import _thread
import doctest
import inspect
import itertools
import pickle
import re
import signal
import sys
import threading
import time
import warnings
from pathlib import Path

import pp2crn
import pytest
from conftest import ROOT


def test_a_mistake_has_its_place():
    with pytest.raises(pp2crn.Error) as caught:
        pp2crn.parse("registers x;\nproc main() { y -> x; }", "pp")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.line, error.column, error.message) == (2, 15, "unknown register or value `y`")
    with pytest.raises(pp2crn.Error, match="raise the limit with max_reactions") as caught:
        pp2crn.load("figure1.pp", max_reactions=5).compile()
    assert (caught.value.kind, caught.value.line) == ("Limit", None)


def test_a_warning_points_at_the_caller():
    with pytest.warns(pp2crn.Warning, match="no input") as caught:
        pp2crn.load("figure1.pp").simulate()
    assert caught[0].filename == __file__


def test_the_input_is_not_overwritten():
    with pytest.raises(pp2crn.Error, match="overwrite"):
        pp2crn.load("majority.crn").write("majority.crn")


ODD = [
    -1,
    2**200,
    0.5,
    float("nan"),
    "",
    "\0\ud800",
    b"x",
    [],
    [[]],
    {"a": {}},
    {1: -1},
    object(),
]


def test_an_odd_argument_raises_only_the_package_s_error(majority):
    calls = [
        (majority.simulate, {"input": {"a": 2, "b": 1}}),
        (majority.verify, {"input": {"a": 2, "b": 1}}),
        (majority.analyze, {"input": {"a": 2, "b": 1}}),
        (majority.prove, {"solver": "absent"}),
        (majority.write, {}),
        (majority.compile, {}),
        (pp2crn.load, {"path": "figure1.pp"}),
        (pp2crn.parse, {"text": "A -> B"}),
        (pp2crn.decide, {"predicate": "a > b"}),
        (pp2crn.example, {"name": "figure1"}),
        (pp2crn.merge, {"paths": []}),
        (pp2crn.from_reactions, {"reactions": ["A -> B"]}),
        (pp2crn.from_transitions, {"rule": {}, "inputs": ["A"]}),
    ]
    refusals = 0
    for call, usual in calls:
        for name, value in itertools.product(inspect.signature(call).parameters, ODD):
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    call(**{**usual, name: value})
            except pp2crn.Error as error:
                assert "bug" not in str(error)
                refusals += 1
    assert refusals > 700
    with pytest.raises(pp2crn.Error, match="values"):
        majority.simulate(range(10**20))


@pytest.fixture
def interruptible():
    """A process that a script starts in the background inherits SIGINT as ignored."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@pytest.mark.usefixtures("interruptible")
@pytest.mark.parametrize(
    "work",
    [
        lambda: pp2crn.parse("A @i 1; A <=> B").simulate(time=1e300),
        lambda: pp2crn.example("approximate").analyze({"a": 900, "b": range(900, 999)}),
        lambda: pp2crn.example("threshold").verify(range(20, 40)),
        lambda: pp2crn.example("threshold", params={"n": 4}).prove(),
        lambda: pp2crn.example("threshold", params={"n": 4}).write("large.json", target="paper"),
    ],
)
def test_long_work_lets_threads_run_and_ends_on_an_interrupt(work):
    before = set(Path().iterdir())
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        work()
    assert set(Path().iterdir()) == before


def test_progress_is_shown_in_a_notebook(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    monkeypatch.setattr(time, "monotonic", itertools.count().__next__)
    pp2crn.parse("A @i 1; A <=> B").simulate(max_events=3e7)
    assert "0/1 runs" in capsys.readouterr().err


def test_names_stay_text_in_a_notebook():
    Path("<i>.crn").write_text("#! input: A\nA -> B")
    network = pp2crn.load("<i>.crn")
    for shown in (network, network.simulate([1, 2]), network.verify(1, ensure="[A] <1")):
        assert "<pre>" in shown._repr_html_() and not re.search("<i>|<1", shown._repr_html_())


def test_everything_public_has_a_docstring():
    public = [getattr(pp2crn, name) for name in pp2crn.__all__ if name != "__version__"]
    for kind in filter(inspect.isclass, list(public)):
        if not issubclass(kind, BaseException | str | tuple):
            public += [member for name, member in inspect.getmembers(kind) if not name.startswith("_")]
    assert len(public) > 60 and all(inspect.getdoc(item) for item in public)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manual_runs(page):
    blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    test = doctest.DocTestParser().get_doctest("\n".join([*blocks, pp2crn.__doc__]), {}, page, page, 0)
    assert blocks and doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed == 0


def test_the_notebook_runs():
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    notebook = nbformat.read(ROOT / "python/tour.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=300, kernel_name="python3").execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/svg+xml" in data for data in shown)
    assert any("Proved" in data.get("text/html", "") for data in shown)


def test_a_summary_does_not_list_the_runs():
    result = pp2crn.decide("a > b").simulate(input={"a": 2, "b": 1}, runs=20, seed=1)
    assert result.summary["against_claim"].item() == 0 and result.seed == 1
    assert "_fields" not in vars(result)
    assert result.summary["true"].item() == result.to_dict()["summary"][0]["true"]
