"""What the commands find, as tables, text and pictures. pandas is imported when a table is asked for."""

import html
import io
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _arguments, _native
from ._arguments import Path
from ._messages import Error

if TYPE_CHECKING:
    from pandas import DataFrame


def preformatted(text: str) -> str:
    return f"<pre>{html.escape(text)}</pre>"


def table(records: list[dict[str, Any]]) -> "DataFrame":
    """A field that holds a dict of numbers, such as `watched`, also gets a column for each entry."""
    import pandas

    def widened(record: dict[str, Any]) -> dict[str, Any]:
        dicts = ((field, value) for field, value in record.items() if isinstance(value, dict))
        entries = ((f"{field}.{key}", entry) for field, value in dicts for key, entry in value.items())
        return record | {name: entry for name, entry in entries if isinstance(entry, int | float | Decimal)}

    return pandas.DataFrame(map(widened, records))


class _Report:
    def __init__(self, text: str, json: str) -> None:
        self._text = text.rstrip()
        self._fields = _arguments.parse_json(json)

    def to_dict(self) -> dict[str, Any]:
        """All that `--json` gives."""
        return dict(self._fields)

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return preformatted(self._text)


class Sizes(_Report):
    """The size of a model at each stage."""

    @property
    def species(self) -> int:
        """How many the network has."""
        return int(self._fields["species"])

    @property
    def reactions(self) -> int:
        """How many the network has."""
        return int(self._fields["reactions"])

    @property
    def species_lower_bound(self) -> int | None:
        """With `smallest`: no leaderless protocol with fewer species decides the predicate."""
        bound: int | None = self._fields.get("species_lower_bound")
        return bound

    @property
    def rate_independent(self) -> bool | None:
        """Whether the differential equation is sure to end on the same amounts. None without outputs."""
        answer: bool | None = self._fields.get("rate_independent")
        return answer

    @property
    def consumes_output(self) -> bool | None:
        """Whether some reaction lowers the count of an output. None without outputs."""
        answer: bool | None = self._fields.get("consumes_output")
        return answer


class Trace(_Report):
    """A fair run that breaks a claim. It prints step by step."""

    @property
    def steps(self) -> "DataFrame":
        """The way into the wrong component, and then its loop."""
        parts = [(False, self._fields["steps"]), (True, self._fields["loop"])]
        return table([step | {"in_loop": in_loop} for in_loop, steps in parts for step in steps])


class _Verdict(_Report):
    def __init__(self, report: tuple[str, str], summary: str, trace: tuple[str, str] | None) -> None:
        super().__init__(*report)
        self._summary = summary
        self._trace = Trace(*trace) if trace else None

    @property
    def outcome(self) -> str:
        """One of "confirmed", "consistent", "proved", "reported", "refuted" and "undecided"."""
        return str(self._fields["outcome"])

    @property
    def summary(self) -> str:
        """The verdict, with a sentence for each kind of finding."""
        return self._summary

    @property
    def trace(self) -> Trace | None:
        """A run that refutes, if one was found."""
        return self._trace

    def __bool__(self) -> bool:
        """So that `assert program.prove()` fails unless it is proved."""
        return self.outcome in ("confirmed", "proved")


class Verification(_Verdict):
    """What is known for some inputs. It is true only if the claims are confirmed."""

    @property
    def rows(self) -> "DataFrame":
        """One row for each input and method, with the fields of the JSON `rows`."""
        return table(self._fields["rows"])


class Proof(_Verdict):
    """What is known for every input. It is true only if the claims are proved."""

    def __init__(
        self,
        verdict: tuple[tuple[str, str], str, tuple[str, str] | None],
        certificate: str | Callable[[], str | None] | None,
    ) -> None:
        super().__init__(*verdict)
        self._certificate = certificate

    @property
    def input(self) -> int | dict[str, int] | None:
        """If it is refuted, an input that shows it."""
        found: int | dict[str, int] | None = self._fields["input"]
        return found

    @property
    def strays(self) -> int | None:
        """If it is refuted, the stray molecules that go with that input."""
        found: int | None = self._fields.get("strays")
        return found

    @property
    def method(self) -> str | None:
        """What settled the claim: "search", "counters", "election", "pooling", "parts" or "constraints"."""
        name: str | None = self._fields.get("method")
        return name

    @property
    def decides(self) -> str | None:
        """For a program, the inputs on which every fair run settles on true, as a claim."""
        predicate: str | None = self._fields["decides"]
        return predicate

    @property
    def certificate(self) -> str | None:
        """For a network that the solver proves, an SMT-LIB script in which each check answers unsat.

        If another method was faster, the solver is run when this is first read.
        """
        if callable(self._certificate):
            can_have_one = self.outcome == "proved" and self._fields["level"] == "network"
            self._certificate = self._certificate() if can_have_one else None
        return self._certificate

    def __getstate__(self) -> dict[str, Any]:
        certificate = self.certificate
        return {**self.__dict__, "_certificate": certificate}


class Plot(str):
    """The text of an SVG picture, which a notebook shows."""

    def _repr_svg_(self) -> str:
        return str(self)

    def __repr__(self) -> str:
        return "<an SVG plot>"


class Writable:
    """A result that the native module writes in several forms."""

    def __init__(self, native: _native.Simulation | _native.Analysis, name: str) -> None:
        self._native = native
        self._name = name

    def to_dict(self) -> dict[str, Any]:
        """All that `--json` gives."""
        return dict(self._fields)

    def __repr__(self) -> str:
        return self._text("text").rstrip()

    @cached_property
    def _fields(self) -> Any:
        return _arguments.parse_json(self._text("json"))

    def _text(self, form: str, **style: object) -> str:
        return self._native.write(form, None, self._name, style) or ""

    def _plot(self, path: Path | None, **style: object) -> Plot:
        if path is not None:
            self._native.write("plot", _arguments.path(path), self._name, style)
        return Plot(self._text("plot", **style))

    def _write(self, path: Path, table_form: str) -> None:
        file = _arguments.path(path)
        self._native.write(table_form if file.lower().endswith(".csv") else "json", file, self._name, {})


class Simulation(Writable):
    """The runs of one job. A table that was not recorded is made by repeating them."""

    @property
    def seed(self) -> int:
        """The one that was given or chosen."""
        return int(self._overview["job"]["seed"])

    @cached_property
    def runs(self) -> "DataFrame":
        """One row for each run, with the fields of the JSON `runs`."""
        return table(self._fields["runs"])

    @cached_property
    def summary(self) -> "DataFrame":
        """One row for each input, with the fields of the JSON `summary`."""
        return table(self._overview["summary"])

    @cached_property
    def series(self) -> "DataFrame":
        """The time course: counts for one run, and `X-mean` and `X-sd` for several."""
        return self._csv("series")

    @cached_property
    def trajectory(self) -> "DataFrame":
        """The only run, with a row for its start, and for each event and change from outside."""
        return self._csv("trajectory")

    def plot(self, path: Path | None = None, *, title: str | None = None, log: bool = False) -> Plot:
        """Draws the time course, or for several inputs the output and the time to settle.

        Args:
            path: An SVG file to write it to as well.
            title: In place of the model's name.
            log: Makes the axis of counts logarithmic.
        """
        return self._plot(path, title=title, log=log)

    def write(self, path: Path) -> None:
        """Writes JSON, which `merge` reads, or for a name that ends in `.csv` a row for each run."""
        self._write(path, "runs")

    def _repr_html_(self) -> str:
        """With a plot, if that needs no more runs."""
        is_ready = "series" in self._overview or len(self._overview["job"]["inputs"]) > 1
        return preformatted(repr(self)) + (self.plot() if is_ready else "")

    @cached_property
    def _overview(self) -> Any:
        """The JSON without its runs, which may be millions."""
        return _arguments.parse_json(self._text("overview"))

    def _csv(self, form: str) -> "DataFrame":
        import pandas

        return pandas.read_csv(io.StringIO(self._text(form)), converters={"time": float})


def merge(paths: Iterable[Path]) -> Simulation:
    """Joins the JSON files of all shards of one job."""
    if isinstance(paths, str) or not isinstance(paths, Iterable):
        raise Error("`paths` must be a list of files")
    return Simulation(_native.Simulation.merge([_arguments.path(path) for path in paths]), "merged runs")
