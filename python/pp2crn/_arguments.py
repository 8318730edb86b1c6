"""Python's values in the forms that the native module takes."""

import itertools
import json
import math
import numbers
import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from decimal import Decimal
from typing import Any, TypeAlias

from ._messages import Error

Path: TypeAlias = str | os.PathLike[str]
Count: TypeAlias = int | float
# A total, counts by name, several of either, or the text of the flag.
Inputs: TypeAlias = Count | str | Mapping[Any, Count | range] | Iterable[Count | Mapping[Any, Count]]

MOST_INPUTS = 1_000_000
_COUNTS = ["runs", "seed", "threads", "samples", "noise", "crashes"]


def keywords(given: Mapping[str, Any], name_of: Callable[[Hashable], str] = str) -> dict[str, Any]:
    """`name_of` gives the species of a state."""
    converted = {name: value for name, value in given.items() if value is not None and name != "self"}
    for name, value in converted.items():
        if name in _COUNTS or name.startswith("max_"):
            converted[name] = whole(value, name)
        elif name == "input":
            converted[name] = _inputs(value, name_of)
        elif name in ("replay", "save_trace", "certificate"):
            converted[name] = path(value)
        elif name == "init":
            converted[name] = [
                f"{name_of(state)}={digits(count, name)}" for state, count in items(value, name)
            ]
        elif name == "params":
            converted[name] = [f"{key}={_number(number, name)}" for key, number in items(value, name)]
        elif name == "at":
            converted[name] = [value] if isinstance(value, str) else value
        elif name == "watch":
            is_one = isinstance(value, str) or not isinstance(value, Iterable)
            states = str(value).split(",") if is_one else itertools.islice(value, MOST_INPUTS)
            converted[name] = list(dict.fromkeys(name_of(state).strip() for state in states))
    return converted


def whole(value: object, name: str) -> int:
    """Takes 1e6 too, but no float so large that it may have been rounded."""
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real) and float(value).is_integer():
        written = int(Decimal(repr(float(value))))
        if written == value or len(str(written).rstrip("0")) < 10:
            return written
    raise Error(f"`{name}` takes whole numbers, and not {value!r:.60}")


def digits(value: object, name: str) -> str:
    """`str` refuses a long integer."""
    return f"{Decimal(whole(value, name)):f}"


def parse_json(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return json.loads(text, parse_int=lambda long: int(Decimal(long)))


def items(value: object, name: str) -> Iterable[tuple[Any, Any]]:
    if not isinstance(value, Mapping):
        raise Error(f"`{name}` must be a dict")
    return value.items()


def is_hashable(state: object) -> bool:
    try:
        hash(state)
    except TypeError:
        return False
    return True


def path(value: object) -> str:
    try:
        return os.fsdecode(os.fsencode(value))  # type: ignore[arg-type]
    except (TypeError, UnicodeError):
        raise Error(f"expected the path of a file, and not {value!r:.60}") from None


def _number(value: object, name: str) -> str:
    if isinstance(value, float) and math.isfinite(value) and not value.is_integer():
        return f"{Decimal(repr(float(value))):f}"
    return digits(value, name)


def _inputs(value: object, name_of: Callable[[Hashable], str]) -> list[str]:
    """The text of one `--input` flag for each."""
    if isinstance(value, str):
        return [value]
    texts = list(itertools.islice(_each_input(value, name_of), MOST_INPUTS + 1))
    if not 1 <= len(texts) <= MOST_INPUTS:
        raise Error(f"`input` must have from 1 to {MOST_INPUTS} values")
    return list(dict.fromkeys(texts))


def _each_input(value: object, name_of: Callable[[Hashable], str]) -> Iterable[str]:
    for one in value if isinstance(value, Iterable) and not isinstance(value, Mapping) else [value]:
        if not isinstance(one, Mapping):
            yield digits(one, "input")
            continue
        choices = [
            [f"{name_of(key)}={digits(count, 'input')}" for count in _choices(one[key])] for key in one
        ]
        yield from map(",".join, itertools.product(*choices))


def _choices(value: object) -> Iterable[object]:
    is_several = isinstance(value, Iterable) and not isinstance(value, str)
    return itertools.islice(value, MOST_INPUTS + 1) if is_several else [value]  # type: ignore[call-overload]
