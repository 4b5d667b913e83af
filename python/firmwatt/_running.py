"""Runs the engine on a thread of its own, while the caller's shows progress and takes Ctrl-C."""

import contextlib
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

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


class _Job(Generic[Value]):
    """Work on a thread of its own. An executor would refuse it once the main thread has ended."""

    def __init__(self, work: Callable[[], Value]) -> None:
        self._work = work
        self._values: list[Value] = []
        self._errors: list[BaseException] = []
        self.done = threading.Event()
        # A new thread for each run also leaves no OpenMP pool behind, which would hang a forked
        # child. It is no daemon, as the engine must not run while the process is being torn down.
        self._thread = threading.Thread(target=self._run, name="firmwatt", daemon=False)

    def _run(self) -> None:
        try:
            self._values.append(self._work())
        except BaseException as error:  # noqa: BLE001
            self._errors.append(error)
        finally:
            self.done.set()

    def start(self) -> None:
        try:
            self._thread.start()
        except RuntimeError:
            # From 3.12 on, Python starts no threads while it exits.
            self._run()

    def join(self) -> None:
        if self._thread.ident is not None:
            self.done.wait()
            self._thread.join()

    def result(self) -> Value:
        if self._errors:
            raise self._errors.pop()
        return self._values.pop()


def watch(call: _engine.Call, work: Callable[[], Value], progress: Progress) -> Value:
    """Any exception while it waits, such as KeyboardInterrupt, stops the engine first."""
    job = _Job(work)
    with _bar() as bar:
        if progress is None:
            progress = _someone_watches()
        report = progress if callable(progress) else bar if progress else None
        try:
            job.start()
            finished, reported = False, 0
            while not finished:
                finished = job.done.wait(_POLL_SECONDS)
                done, total = call.progress()
                if report and done and done != reported:
                    report(done, total)
                    reported = done
        except BaseException:
            call.stop()
            raise
        finally:
            job.join()
    return job.result()


def pass_on(call: _engine.Call, quiet: bool, callers: int) -> list[str]:
    """Shows the command's messages, and returns those that are warnings.

    `callers` is how many functions lie between this one and the user's code.
    """
    found = []
    for is_warning, text in call.messages():
        if is_warning:
            found.append(text)
            if not quiet:
                warnings.warn(text, ResultWarning, stacklevel=callers + 2)
        elif not quiet:
            print(f"firmwatt: {text}", file=sys.stderr)
    return found
