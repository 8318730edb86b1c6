"""Errors and warnings."""

import sys
import warnings
from types import FrameType


class Error(Exception):
    """A mistake in a file, a claim or an argument. It prints with its place and a hint.

    Attributes:
        message: The first mistake in one line.
        kind: "Syntax", "Invalid", "Limit", "Version", "NotLinear" or "Undecided".
        file, line, column: Its place, counted from 1, or None if it has none.
    """

    __module__ = "pp2crn"

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.message = text
        self.kind = "Invalid"
        self.file: str | None = None
        self.line: int | None = None
        self.column: int | None = None


class Warning(UserWarning):
    """Something legal that is probably not meant."""

    __module__ = "pp2crn"


def error(text: str, message: str, kind: str, place: tuple[str, int, int] | None) -> Error:
    made = Error(text.removeprefix("error: "))
    made.message, made.kind = message, kind
    if place:
        made.file, made.line, made.column = place
    return made


def warn(text: str) -> None:
    """Blames the first caller outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text.removeprefix("warning: "), Warning, stacklevel=level)
