"""Models from files, from text and from expressions."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from . import _arguments, _native
from ._arguments import Count, Path
from ._messages import Error
from ._models import Function, KineticModel, Network, Predicate, Program

_LIMITS = [
    "max_file_size",
    "max_expansion",
    "max_instructions",
    "max_registers",
    "max_integer_bits",
    "max_reactions",
]


def load(
    path: Path, *, params: Mapping[str, Count] | None = None, scale: float | None = None, **limits: Count
) -> Any:
    """Reads a `.pp`, `.crn`, JSON, SBML or `.net` file.

    It returns a Program, Predicate, Function or Network, or a KineticModel if the laws are not mass action.

    Args:
        params: Values for the `param` lines of a `.pp` file, of any size, or for the parameters of SBML or
            `.net`. A float is the decimal that it prints as.
        scale: Reads SBML or `.net` as a deterministic model, with this many molecules for a unit.
        limits: `max_file_size`, `max_expansion`, `max_instructions`, `max_registers`,
            `max_integer_bits` and `max_reactions`.
    """
    file = _arguments.path(path)
    return _wrap(
        _native.Model.load(file, _keywords(limits, params=params, scale=scale)), os.path.basename(file)
    )


def parse(
    text: str | bytes,
    format: str | None = None,
    *,
    params: Mapping[str, Count] | None = None,
    scale: float | None = None,
    **limits: Count,
) -> Any:
    """Like `load`, for text. `format` is "pp", "crn", "json", "sbml" or "net". With None, the text tells."""
    if not isinstance(text, str | bytes):
        raise Error("`text` must be text or bytes")
    data = text.encode(errors="replace") if isinstance(text, str) else text
    keywords = _keywords(limits, format=format, params=params, scale=scale)
    return _wrap(_native.Model.parse("<text>", data, keywords), "")


def decide(
    predicate: str,
    *,
    inputs: str | Sequence[str] | None = None,
    target: str | None = None,
    smallest: bool = False,
    timeout: float | None = None,
    **limits: Count,
) -> Network:
    """Makes a network for a linear predicate, such as "a > b".

    Args:
        inputs: Their names, which `total` counts. By default they are the names in the predicate.
        target: "protocol", the default, has no leader and only 2 → 2 reactions. "leaderless" and
            "leader" grow more slowly.
        smallest: Searches for the protocol with the fewest species, for up to `timeout` seconds.
        limits: As for `load`.
    """
    text = _text(predicate, "predicate")
    native = _native.Model.predicate(text, _keywords(limits, inputs=_names(inputs)))
    return Predicate(native, text).compile(target=target, smallest=smallest, timeout=timeout)


def compute(
    function: str,
    *,
    inputs: str | Sequence[str] | None = None,
    target: str | None = None,
    assume: str | None = None,
    **limits: Count,
) -> Network:
    """Makes a network whose output species end on a function's values, as for "q = a / 7, r = a % 7".

    Args:
        inputs: Their names, which `total` counts. By default they are the names in the function.
        target: "leaderless", the default if every output is 0 for the empty input, or "leader".
        assume: The inputs that are allowed. On these, no output may be negative.
        limits: As for `load`.
    """
    text = _text(function, "function")
    native = _native.Model.function(text, _keywords(limits, inputs=_names(inputs), assume=assume))
    return Function(native, text).compile(target=target)


def example(name: str, *, params: Mapping[str, Count] | None = None) -> Any:
    """Loads a bundled example, such as "figure1" or "threshold"."""
    file, text = _native.example(_text(name, "name"))
    return _wrap(_native.Model.parse(file, text.encode(), _keywords({}, params=params)), file)


def _names(inputs: str | Sequence[str] | None) -> Sequence[str] | None:
    return inputs.split(",") if isinstance(inputs, str) else inputs


def _text(value: object, name: str) -> str:
    if not isinstance(value, str):
        raise Error(f"`{name}` must be text")
    return value.encode(errors="replace").decode()


def _keywords(limits: Mapping[str, Count], **others: object) -> dict[str, Any]:
    for name in limits.keys() - _LIMITS:
        raise Error(f"unknown keyword `{name}`; the limits are {', '.join(_LIMITS)}")
    return _arguments.keywords({**limits, **others})


def _wrap(native: _native.Model, name: str) -> Program | Predicate | Function | Network | KineticModel:
    if native.kind() == "kinetic":
        return KineticModel(native, name)
    if native.kind() == "network":
        return Network(native, name)
    if native.kind() == "program":
        return Program(native, name)
    return Function(native, name) if native.outputs() else Predicate(native, name)
