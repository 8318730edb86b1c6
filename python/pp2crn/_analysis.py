"""Exact chances and times, as tables, text and pictures."""

import csv
import io
import math
import sys
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ._arguments import Path
from ._results import Plot, Writable, preformatted, table

if TYPE_CHECKING:
    from pandas import DataFrame

# A column with floats would round a larger count.
_LARGEST_EXACT_FLOAT = 2**53


class Analysis(Writable):
    """Exact chances and times. In its tables, a number that no float holds is a `Decimal`."""

    @property
    def complete(self) -> bool:
        """Whether every input has all its results. If not, a limit came first, or a mean is not known."""
        return bool(self._fields["complete"])

    @cached_property
    def rows(self) -> "DataFrame":
        """One row for each input, with the fields of the JSON `rows`. An infinite time is `inf`."""
        return table([_with_numbers(row) for row in self._fields["rows"]])

    @cached_property
    def distribution(self) -> "DataFrame":
        """For a single input, the `name`, `count` and `probability` of each watched count."""
        import pandas

        heading, *lines = csv.reader(io.StringIO(self._text("distribution")))
        rows = [(name, int(count), _number(probability)) for name, count, probability in lines]
        return pandas.DataFrame(rows, columns=heading)

    @property
    def growth(self) -> dict[str, Any] | None:
        """For a range of inputs, the `slope` of a mean time against the size. It is a fit, and not a bound."""
        fit: dict[str, Any] | None = self._fields.get("growth")
        return fit

    def plot(self, path: Path | None = None, *, title: str | None = None, log: bool = False) -> Plot:
        """Draws the chances and times against the size, or for one input the watched counts.

        Args:
            path: An SVG file to write it to as well.
            title: In place of the model's name.
            log: Makes the axis of counts logarithmic.
        """
        return self._plot(path, title=title, log=log)

    def write(self, path: Path) -> None:
        """Writes JSON, or for a name that ends in `.csv` a row for each input."""
        self._write(path, "rows")

    def _repr_html_(self) -> str:
        return preformatted(repr(self)) + (self.plot() if self.growth else "")


def _with_numbers(row: dict[str, Any]) -> dict[str, Any]:
    def converted(value: Any) -> Any:
        if isinstance(value, dict):
            return {name: converted(entry) for name, entry in value.items()}
        if isinstance(value, int) and value > _LARGEST_EXACT_FLOAT:
            return Decimal(value)
        return math.inf if value is None else _number(value) if isinstance(value, str) else value

    return {field: value if field == "input" else converted(value) for field, value in row.items()}


def _number(text: str) -> float | Decimal:
    exact = Decimal(text)
    return float(text) if exact == 0 or sys.float_info.min <= float(text) < math.inf else exact
