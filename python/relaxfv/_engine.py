"""A solver of the library's, with calls that block. The public functions add watching to them."""
from contextlib import contextmanager
from typing import Any, Iterable, Iterator, Optional, Sequence

import numpy as np

from . import _case
from . import _native as native
from ._arrays import Cells, Doubles
from ._errors import warn
from ._families import Indices, name_members
from ._native import PathName
from ._results import Table, tabulate
from ._settings import Setting, Settings, to_settings
from ._structs import Monitor
from ._watch import watch


def _list_indices(column: Any) -> Indices:
    return {native.decode(name): range(first, first + length) for name, first, length
            in zip(column.indices[:column.rank], column.firsts, column.lengths)}


class Engine:
    """`variables` name the planes of a state. In `families`, a plain variable has no indices."""

    def __init__(self, case: native.Handle, settings: Sequence[Setting]) -> None:
        """Of a case that has been given these settings."""
        self.handle = native.Handle(native.solver_create, native.solver_destroy, case)
        self.warned = 0
        info = self.info
        model = info.model.contents
        self.families = {native.decode(column.name): _list_indices(column)
                         for column in native.listed(native.solver_column, self.handle)
                         if not column.is_field}
        self.variables = tuple(member for name, indices in self.families.items()
                               for member in name_members(name, indices))
        self.shape: tuple[int, ...] = tuple(info.cells[:model.dimensions][::-1])
        self.check_coordinates(value for _, value in settings if isinstance(value, Cells))

    @property
    def info(self) -> Any:
        return native.solver_describe(self.handle).contents

    def centres(self, axis: int, cells: int = 0) -> Doubles:
        info = self.info
        cells, lower, upper = cells or info.cells[axis], info.lower[axis], info.upper[axis]
        return np.asarray(lower + (upper - lower) * (np.arange(cells) + 0.5) / cells)

    def check_coordinates(self, arrays: Iterable[Cells]) -> None:
        info = self.info
        for array in arrays:
            for name in array.coordinates:
                axis = "xy".index(name)
                cells = array.values.shape[-1 - axis]  # which differ if it is resampled
                width = (info.upper[axis] - info.lower[axis]) / cells
                array.check_axis(name, self.centres(axis, cells), width)

    def new_warnings(self) -> list[str]:
        messages = list(native.listed(native.solver_warning, self.handle, self.warned))
        self.warned += len(messages)
        return messages

    @contextmanager
    def watched_by(self, monitor: Monitor) -> Iterator[None]:
        native.solver_watch(self.handle, native.monitor_update, monitor)
        try:
            yield
        finally:
            native.solver_watch(self.handle, None, None)

    def start_result(self) -> native.Handle:
        return native.Handle(native.result_create, native.result_destroy, self.handle)

    def invariant_names(self) -> list[str]:
        return [native.decode(line.name)
                for line in native.listed(native.solver_invariant, self.handle)]

    def tabulate(self, result: native.Handle) -> Table:
        return tabulate(result, self.invariant_names())

    def run(self, monitor: Monitor, result: Optional[native.Handle],
            output: Optional[native.Handle] = None) -> None:
        with self.watched_by(monitor):
            native.solver_record(self.handle, output, result)


def set_up(case: PathName, settings: Settings, model_file: Optional[PathName], threads: int,
           progress: Optional[bool]) -> tuple[native.Handle, Engine]:
    """The case with its settings and model, and a solver of it. The solver's own warnings wait."""
    parsed, overrides = _case.parse(_case.find_case(case)), to_settings(settings)
    _case.apply(parsed, overrides)
    if model_file is not None:
        path = _case.to_path("model_file", model_file)
        warn(watch(lambda _: _case.use_model_file(parsed, path), "compiling", threads, progress,
                   may_abandon=True))
    return parsed, watch(lambda _: Engine(parsed, overrides), "setting up", threads, progress,
                         may_abandon=True)
