"""relaxfv.sweep"""
from concurrent.futures import Future
from typing import Any, Callable, Mapping, Optional

import numpy as np
import xarray as xr

from ._assemble import Place, assemble
from ._case import find_case, to_path
from ._dispatch import Dispatcher
from ._errors import RunError, warn
from ._native import PathName
from ._plan import Plan, Run, plan
from ._results import Column, Table, to_table
from ._settings import Settings
from ._store import Store
from ._task import Outcome, Source, load, pack_model
from ._watch import ProgressBar, watch

Reduction = Callable[[xr.Dataset], Any]


def _to_variable(name: str, value: Any) -> xr.DataArray:
    if isinstance(value, xr.DataArray):
        return value if name in value.dims else value.drop_vars(name, errors="ignore")
    array = np.asarray(value)
    return xr.DataArray(array, dims=[f"{name}_{axis}" for axis in range(array.ndim)])


def _reduce(table: Table, reduce: Reduction) -> Table:
    kept = reduce(table.to_dataset())
    if kept is None:
        raise ValueError("reduce returned None")
    if not isinstance(kept, xr.Dataset):
        name = getattr(kept, "name", None)
        if not isinstance(kept, Mapping):
            kept = {name if name and name not in getattr(kept, "dims", ()) else "value": kept}
        kept = xr.Dataset({name: _to_variable(name, value) for name, value in kept.items()})
    for name, index in kept.indexes.items():
        if not index.is_unique:
            raise ValueError(f"reduce returned the same {name} twice; drop that coordinate")
    return to_table(kept.copy(deep=True))  # as a view would keep the whole result


def _describe(error: BaseException) -> str:
    is_ours = isinstance(error, (ValueError, RunError))
    return str(error) if is_ours and str(error) else f"{type(error).__name__}: {error}"


class _Harvest:
    """What has come of the runs so far."""

    def __init__(self, store: Optional[Store], reduce: Optional[Reduction]) -> None:
        self._store, self._reduce = store, reduce
        self._tables: dict[Place, Table] = {}
        self._failures: dict[Place, BaseException] = {}
        self._cases: dict[Place, str] = {}
        self._warnings: dict[Place, list[str]] = {}
        self._notes: list[str] = []

    def recall(self, run: Run) -> bool:
        try:
            outcome = self._store and self._store.load(run.task, run.label)
        except ValueError as damage:
            self._notes.append(str(damage))
            return False
        if outcome:
            self._keep(run, outcome)
        return bool(outcome)

    def receive(self, run: Run, future: "Future[Outcome]") -> None:
        try:
            outcome = future.result()
        except Exception as error:
            self._failures[run.place] = error.with_traceback(None)  # which holds its solver
            return
        try:
            if self._store:
                self._store.save(run.task.digest, run.label, outcome)
        except (OSError, OverflowError) as error:
            warn([f"the run with {run.label} is not saved in the folder: {error}"])
        self._keep(run, outcome)

    def _keep(self, run: Run, outcome: Outcome) -> None:
        table, self._warnings[run.place] = outcome
        self._cases[run.place] = table.attributes["case"].rstrip(" ")
        try:
            self._tables[run.place] = _reduce(table, self._reduce) if self._reduce else table
        except Exception as error:
            self._failures[run.place] = error

    def _is_idle(self, axis: int) -> bool:
        """Whether runs that differ along this axis alone have all come to the same case."""
        lines: dict[Place, list[str]] = {}
        for place, case in self._cases.items():
            lines.setdefault(place[:axis] + place[axis + 1:], []).append(case)
        compared = [set(cases) for cases in lines.values() if len(cases) > 1]
        return bool(compared) and all(len(cases) == 1 for cases in compared)

    def _warn(self, runs: list[Run]) -> None:
        alike: dict[str, list[Run]] = {}
        for run in runs:
            for message in self._warnings.get(run.place, []):
                alike.setdefault(message, []).append(run)
        warn(self._notes)
        warn([f"with {first.label or 'the settings'}"
              f"{f' and in {len(others)} more of the runs' if others else ''}: {message}"
              for message, (first, *others) in alike.items()])
        warn([f"the run with {run.label} failed: {_describe(self._failures[run.place])}"
              for run in runs if run.place in self._failures])

    def to_dataset(self, whole: Plan) -> xr.Dataset:
        axes, runs = whole
        if not self._tables:
            cause = self._failures[runs[0].place]
            raise (ValueError if isinstance(cause, ValueError) else RunError)(
                f"every run failed; with {runs[0].label or 'the settings'}: {_describe(cause)}"
            ) from cause
        self._warn(runs)
        warn([f"all values of {key} give the same runs; a later setting may override it"
              for axis, key in enumerate(axes) if self._is_idle(axis)])
        table = assemble(axes, dict(sorted(self._tables.items())))
        for name, texts in (
                ("run.failure", {at: _describe(error) for at, error in self._failures.items()}),
                ("run.warnings", {at: "\n".join(said) for at, said in self._warnings.items()}),
                ("run.case", self._cases)):
            values = np.full([len(axis) for axis in axes.values()], "", dtype=object)
            for place, text in texts.items():
                values[place] = text
            table.columns[name] = Column(tuple(axes), values, {})
        return table.to_dataset()


def sweep(case: PathName, settings: Settings, *, model_file: Optional[PathName] = None,
          executor: Any = None, folder: Optional[PathName] = None,
          reduce: Optional[Reduction] = None, cores: Optional[int] = None,
          threads: Optional[int] = None, progress: Optional[bool] = None) -> xr.Dataset:
    """Runs a case with the product of its settings. Each list of values becomes a dimension.

    A run that fails gives a warning, NaN, and its message in "run.failure". If all do, it raises.

    executor: one of concurrent.futures, or a Dask client; by default, this machine's cores.
    folder: keeps each run's result, and skips the runs whose results it has.
    reduce: makes of each run's Dataset what to keep: a number, a DataArray, a dict or a Dataset.
    cores: how many of this machine's to use; by default, all that OpenMP would.
    threads: for each run; by default one, or more if there are cores to spare.
    The other arguments are those of `run`.
    """
    if reduce is not None and not callable(reduce):
        raise ValueError("reduce must be a function of a run's Dataset")
    dispatcher = Dispatcher(executor, cores, threads)
    source = Source(find_case(case),
                    () if model_file is None else pack_model(to_path("model_file", model_file)))
    watch(lambda _: load(source), "setting up", 1, progress, may_abandon=True)
    whole = plan(source, settings)
    harvest = _Harvest(None if folder is None else Store(to_path("folder", folder)), reduce)
    left = [run for run in whole.runs if not harvest.recall(run)]
    bar = ProgressBar("sweeping", progress)
    try:
        dispatcher.perform(left, harvest.receive, bar)
    finally:
        bar.close()
    return harvest.to_dataset(whole)
