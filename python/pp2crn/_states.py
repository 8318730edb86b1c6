"""States that a rule may change in place, such as the dataclasses of ppsim's protocols."""

import contextlib
import copy
import dataclasses
from collections.abc import Callable, Hashable, Mapping
from typing import Any

from ._arguments import is_hashable
from ._messages import Error


@dataclasses.dataclass(frozen=True)
class _Unhashable:
    """Stands for a dataclass that has no hash, by the values of its fields."""

    fields: Hashable
    state: object = dataclasses.field(compare=False)

    def __str__(self) -> str:
        return str(self.state)

    def __repr__(self) -> str:
        return repr(self.state)


def key_of(state: object) -> Any:
    """A state in a form that a dict takes, if it has one."""
    if is_hashable(state) or not dataclasses.is_dataclass(state):
        return state
    return _Unhashable(_frozen(state), state)


def state_of(key: Hashable) -> Any:
    return key.state if isinstance(key, _Unhashable) else key


def public_key(key: Hashable) -> Hashable:
    """A state without a hash is looked up by its text."""
    return str(key) if isinstance(key, _Unhashable) else key


def on_copies(rule: Callable[[Any, Any], object]) -> Callable[[Hashable, Hashable], object]:
    """The rule for keys. If it returns None, its result is what it has made of its arguments."""
    copiers: dict[Hashable, Callable[[Any], Any] | None] = {}

    def call(*keys: Hashable) -> object:
        arguments, shared = [], []
        for key in keys:
            state = state_of(key)
            if key not in copiers:
                copiers[key] = _copier(state)
            copier = copiers[key]
            arguments.append(copier(state) if copier else state)
            if not copier and hasattr(state, "__dict__"):
                shared.append((state, dict(vars(state))))
        result = rule(*arguments)
        for state, before in shared:
            if vars(state) != before:
                kind = type(state).__name__
                raise Error(f"the rule changes a `{kind}` in place, which needs `==`; make it a dataclass")
        return tuple(arguments) if result is None else result

    return call


def _copier(state: object) -> Callable[[Any], Any] | None:
    """None for a state that cannot change, or that equals only itself."""
    for copier in (copy.deepcopy, copy.copy):
        with contextlib.suppress(TypeError, copy.Error):
            duplicate = copier(state)
            if duplicate is state:
                return None
            if duplicate == state:
                return copier
    return None


def _frozen(value: object) -> Any:
    if is_hashable(value):
        return value
    if dataclasses.is_dataclass(value):
        compared = (field.name for field in dataclasses.fields(value) if field.compare)
        return type(value), *(_frozen(getattr(value, name)) for name in compared)
    if isinstance(value, Mapping):
        return frozenset((key, _frozen(entry)) for key, entry in value.items())
    if isinstance(value, set):
        return frozenset(value)
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value
