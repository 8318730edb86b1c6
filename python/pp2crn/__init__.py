"""Compile predicates, functions and population programs to reaction networks, simulate them, and prove them.

>>> import pp2crn
>>> network = pp2crn.decide("a > b")
>>> network.simulate(input={"a": 60, "b": 40}, seed=1).runs.output.tolist()
[True]

Keywords are the names of the command's flags, and a seed gives the same runs in both.
"""

from ._analysis import Analysis
from ._loading import compute, decide, example, load, parse
from ._messages import Error, Warning
from ._models import Function, KineticModel, Network, Predicate, Program, Reaction, Species
from ._native import VERSION as __version__
from ._protocols import from_reactions, from_transitions
from ._results import Plot, Proof, Simulation, Sizes, Trace, Verification, merge

__all__ = [
    "Analysis",
    "Error",
    "Function",
    "KineticModel",
    "Network",
    "Plot",
    "Predicate",
    "Program",
    "Proof",
    "Reaction",
    "Simulation",
    "Sizes",
    "Species",
    "Trace",
    "Verification",
    "Warning",
    "__version__",
    "compute",
    "decide",
    "example",
    "from_reactions",
    "from_transitions",
    "load",
    "merge",
    "parse",
]
