"""Runs the engine on a thread of its own, while the caller's shows progress and takes Ctrl-C."""

import contextlib
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from . import _engine

Value = TypeVar("Value")
Progress = bool | Callable[[int, int], object] | None

_POLL_SECONDS = 0.1
_SECONDS_BEFORE_BAR = 0.5


class ResultWarning(UserWarning):
    """The result stands, but something about it or its input deserves a look."""


@contextlib.contextmanager
def _bar() -> Iterator[Callable[[int, int], None]]:
    start = time.monotonic()
    width = 0

    def show(done: int, total: int) -> None:
        nonlocal width
        seconds = time.monotonic() - start
        if seconds > _SECONDS_BEFORE_BAR:
            line = _engine.progress_line(done / total, seconds).ljust(width)
            width = len(line)
            print("\r" + line, end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if width:
            print("\r" + " " * width, end="\r", file=sys.stderr, flush=True)


def _someone_watches() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def watch(call: _engine.Call, work: Callable[[], Value], progress: Progress) -> Value:
    """Any exception while it waits, such as KeyboardInterrupt, stops the engine first."""
    # A new thread for each run also leaves no OpenMP pool behind, which would hang a forked child.
    with _bar() as bar, ThreadPoolExecutor(1, "firmwatt") as thread:
        if progress is None:
            progress = _someone_watches()
        report = progress if callable(progress) else bar if progress else None
        try:
            outcome = thread.submit(work)
            finished, reported = False, 0
            while not finished:
                finished = bool(wait([outcome], _POLL_SECONDS).done)
                done, total = call.progress()
                if report and done and done != reported:
                    report(done, total)
                    reported = done
        except BaseException:
            call.stop()
            raise
    return outcome.result()


def pass_on(messages: Iterable[str], quiet: bool, callers: int) -> list[str]:
    """Shows the command's messages, and returns those that are warnings.

    `callers` is how many functions lie between this one and the user's code.
    """
    found = []
    for message in messages:
        text = message.removeprefix("warning: ")
        if text != message:
            found.append(text)
            if not quiet:
                warnings.warn(text, ResultWarning, stacklevel=callers + 2)
        elif not quiet:
            print(f"firmwatt: {message}", file=sys.stderr)
    return found
