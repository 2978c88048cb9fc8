"""relaxfv.Solver"""
import numbers
import threading
from typing import Any, NamedTuple, NoReturn, Optional

import numpy as np
import xarray as xr

from . import _native as native
from ._arrays import Doubles, to_planes
from ._engine import set_up
from ._errors import warn
from ._families import split_families
from ._native import PathName
from ._results import borrow
from ._settings import Settings, unwrap
from ._structs import Monitor
from ._threads import choose_threads, limited_to
from ._watch import watch


class Invariant(NamedTuple):
    """A line of the ledger, as integrals over the domain."""

    total: float
    inflow: float
    source: float
    drift: float
    relative_drift: float


def _to_time(time: Any) -> float:
    if not isinstance(unwrap(time), numbers.Real):
        raise ValueError(f"a time must be a real number, not {time!r}")
    return float(time)


class Solver:
    """A case that is stepped by hand. The arguments are those of `run`.

    After a failure or Ctrl-C it holds its last good step, and can go on. Calls from several threads
    take turns.
    """

    __module__ = "relaxfv"
    __slots__ = "_engine", "_lock", "_progress", "_threads", "__weakref__"

    def __init__(self, case: PathName, settings: Settings = None, *,
                 model_file: Optional[PathName] = None, threads: Optional[int] = None,
                 progress: Optional[bool] = None) -> None:
        self._threads, self._progress = choose_threads(threads), progress
        self._lock = threading.Lock()
        _, self._engine = set_up(case, settings, model_file, self._threads, progress)
        self._warn()

    def __repr__(self) -> str:
        return (f"<relaxfv.Solver of {', '.join(self._engine.families)} on "
                f"{' x '.join(map(str, self._engine.shape[::-1]))} cells at t = {self.time:g}>")

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Solver cannot be copied or pickled; give its case and state to another")

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of a state's planes. A family has one for each member, such as "f[3]"."""
        return self._engine.variables

    @property
    def x(self) -> Doubles:
        """The cell centres."""
        return self._engine.centres(0)

    @property
    def y(self) -> Doubles:
        if len(self._engine.shape) == 1:
            raise AttributeError("a one-dimensional solver has no y")
        return self._engine.centres(1)

    @property
    def time(self) -> float:
        return float(self._engine.info.time)

    @property
    def steps(self) -> int:
        return int(self._engine.info.steps)

    @property
    def state(self) -> Doubles:
        """A read-only copy, of the shape (variables, [ny,] nx).

        Assign an array, or a Dataset of one time. That keeps the time and starts the ledger afresh.
        """
        engine = self._engine
        with self._lock:
            state = borrow(engine.handle, native.solver_state(engine.handle), self._shape).copy()
        state.flags.writeable = False  # as a change would not reach the solver
        return state

    @state.setter
    def state(self, given: Any) -> None:
        planes = to_planes(split_families(given, self._engine.families), self.variables,
                           self._engine.shape)
        self._engine.check_coordinates(planes)
        state = np.stack([plane.values for plane in planes])
        with self._lock, limited_to(self._threads):
            native.solver_set_state(self._engine.handle, state.ctypes.data)
            self._engine.warned = 0
        self._warn()

    @property
    def invariants(self) -> dict[str, Invariant]:
        """The ledger, by names such as "u+tau*v"."""
        with self._lock:
            return {native.decode(line.name):
                    Invariant(*(getattr(line, member) for member in Invariant._fields))
                    for line in native.listed(native.solver_invariant, self._engine.handle)}

    def advance(self, time: float) -> None:
        """Steps to exactly this time, whatever the case's end time."""
        self._move(native.solver_advance, _to_time(time))

    def step(self, steps: int = 1) -> None:
        """Takes so many steps, rounded up to a pair for a staggered scheme."""
        self._move(native.solver_step, native.whole_number("steps", steps, 0, 2**63 - 1))

    def exact(self, time: Optional[float] = None) -> Doubles:
        """The exact state, now or at a time: from [exact], or else that of a linear model."""
        when, state = self.time if time is None else _to_time(time), np.empty(self._shape)

        def solve(monitor: Monitor) -> None:
            with self._lock:
                native.solver_exact(self._engine.handle, when, state.ctypes.data)

        watch(solve, "solving exactly", self._threads, self._progress, may_abandon=True)
        return state

    def to_dataset(self) -> xr.Dataset:
        """The present state and ledger, as a result of one record."""
        with self._lock:
            return self._engine.tabulate(self._engine.start_result()).to_dataset()

    @property
    def _shape(self) -> tuple[int, ...]:
        return (len(self.variables), *self._engine.shape)

    def _warn(self) -> None:
        with self._lock:
            messages = self._engine.new_warnings()
        warn(messages)

    def _move(self, move: native.Fallible, goal: float) -> None:
        def work(monitor: Monitor) -> None:
            with self._lock, self._engine.watched_by(monitor):
                move(self._engine.handle, goal)

        try:
            watch(work, "stepping", self._threads, self._progress)
        except Exception:
            self._warn()
            raise
        self._warn()
