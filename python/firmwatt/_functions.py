"""A caller's own study: a function from a batch of paths to figures for each path."""

import contextlib
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._digest import digest_of
from ._frames import Array, cells_by_label, in_first_order, is_frame, native
from ._signatures import Signature

USUAL_QUANTILES = (0.05, 0.5, 0.95)
# A figure of such a name would be taken for a part of an estimate.
_RESERVED = {"value", "name", "probability", "ci95"}
_COMPILED_SIGNATURE = "void(CPointer(float64), intp, intp, CPointer(float64))"
_HOOK_LOCK = threading.Lock()


class Function:
    """What python/functions.cpp reads."""

    def __init__(
        self,
        function: Any,
        signature: Signature,
        values: Mapping[str, Any],
        sample: Callable[[], Array],
        figures: Sequence[str] | None,
        quantiles: list[float],
        is_saved: bool,
    ) -> None:
        """A first call, with `values` and a few paths from `sample`, shows what the figures are."""
        self._function, self.signature, self.quantiles = function, signature, quantiles
        # NumPy and Numba release the GIL, and a function may reuse a buffer or start threads.
        self._lock = threading.Lock()
        self.error: BaseException | None = None
        rows: dict[str, NDArray[Any]] = {}
        self.address: int = function.address if hasattr(function, "native_name") else 0
        self._names = [figures] if isinstance(figures, str) else list(figures or ["figure"])
        # Whether each figure is an event, which is true or false on a path.
        self.events: dict[str, bool] = dict.fromkeys(self._names, False)
        if self.address:
            _check_signature(function)
            if len(self.events) != len(self._names):
                raise ValueError("figures: a name is repeated; give each once")
        else:
            rows = self._rows(sample(), values)
            self.events = {name: row.dtype == bool for name, row in rows.items()}
        # For a checkpoint. The arguments that are read from the study are in it already.
        self.digest = digest_of(function, signature.given, [*rows.values()]) if is_saved else ""
        for name in self.events:
            if not isinstance(name, str) or name in _RESERVED:
                raise ValueError(f"function: {name!r} cannot name a figure; choose other text")

    def _rows(self, power: Array, values: Mapping[str, Any]) -> dict[str, NDArray[Any]]:
        returned = self._function(power, **self.signature.arguments(values))
        if isinstance(returned, Mapping):
            named = dict(returned)
        elif is_frame(returned) and len(getattr(returned, "shape", ())) == 2:
            named = dict(cells_by_label(native(returned)))
        elif is_frame(returned) and isinstance(returned, np.ndarray):
            named = dict(cells_by_label(returned))
        elif len(self._names) == 1:
            named = {self._names[0]: returned}
        else:
            named = dict(zip(self._names, returned, strict=True))
        rows = {name: _numbers(name, row) for name, row in named.items()}
        for name, row in rows.items():
            if row.shape != power.shape[:1] or row.dtype.kind not in "biuf":
                raise ValueError(
                    f"function: for {len(power)} paths, {name!r} has shape {row.shape} and type "
                    f"{row.dtype}; return a real number for each path, as power.max(axis=1) does"
                )
        return rows

    def fill(self, power: Array, out: Array, values: Mapping[str, Any]) -> None:
        """Both arrays are the engine's, so the function gets a copy to keep or change."""
        try:
            with self._lock:
                self._store(self._rows(power.copy(order="K"), values), out)
        except BaseException as error:
            self.error = self.error or error
            raise

    def _store(self, rows: Mapping[str, NDArray[Any]], out: Array) -> None:
        if rows.keys() != self.events.keys():
            raise ValueError(
                f"function: it returned {list(self.events)} and then {list(rows)}; "
                "return the same figures for every batch"
            )
        for place, name in enumerate(self.events):
            out[place] = rows[name]


def _numbers(name: str, row: Any) -> NDArray[Any]:
    if np.ma.is_masked(row):
        raise ValueError(f"function: {name!r} is masked on some paths; give a finite number")
    return np.asarray(in_first_order(row))


def _check_signature(compiled: Any) -> None:
    """Compiled code that expects other arguments would write to the wrong memory."""
    prototype = compiled.ctypes
    found = [kind.__name__ for kind in prototype.argtypes]
    index = np.ctypeslib.c_intp.__name__
    if prototype.restype is not None or found != ["LP_c_double", index, index, "LP_c_double"]:
        raise TypeError(f"function: a Numba cfunc must have the signature {_COMPILED_SIGNATURE}")


@contextlib.contextmanager
def raising_their_errors(functions: Sequence[Function]) -> Iterator[None]:
    """The first exception of a caller's function takes the place of whatever the run gives."""
    compiled = [function for function in functions if function.address]
    try:
        with _catching_unraisable(compiled) if compiled else contextlib.nullcontext():
            yield
    except Exception:
        if not any(function.error for function in functions):
            raise
    for function in functions:
        if function.error:
            raise function.error


@contextlib.contextmanager
def _catching_unraisable(compiled: Sequence[Function]) -> Iterator[None]:
    """A cfunc cannot raise, so Numba hands its exception to sys.unraisablehook."""

    def hook(unraisable: Any) -> None:
        if "numba" in str(unraisable.object).lower():
            compiled[0].error = compiled[0].error or unraisable.exc_value
        else:
            earlier(unraisable)

    # There is one hook for the process, so such runs take turns.
    with _HOOK_LOCK:
        earlier, sys.unraisablehook = sys.unraisablehook, hook
        try:
            yield
        finally:
            sys.unraisablehook = earlier
