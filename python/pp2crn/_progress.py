"""A line of progress, on a terminal or in a notebook."""

import sys
import time

QUIET_SECONDS = 1.0
SECONDS_PER_UPDATE = 0.25
WIDTH = 30


class Bar:
    def __init__(self) -> None:
        self.started = time.monotonic()
        self.next_update = self.started + QUIET_SECONDS
        self.length = 0

    def show(self, done: int, total: int, work: int, units: list[str]) -> None:
        now = time.monotonic()
        if now < self.next_update or not is_watched():
            return
        self.next_update = now + SECONDS_PER_UPDATE
        bar = ("#" * min(WIDTH, WIDTH * done // max(total, 1))).ljust(WIDTH, "-")
        self.write(f"{bar} {done}/{total} {units[0]}, {work:,} {units[1]}, {now - self.started:.0f} s")

    def clear(self) -> None:
        if self.length:
            self.write("")

    def write(self, line: str) -> None:
        print(line.ljust(self.length), end="\r", file=sys.stderr, flush=True)
        self.length = len(line)


def is_watched() -> bool:
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
