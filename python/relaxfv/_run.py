"""relaxfv.run"""
import os
from typing import Optional

import xarray as xr

from . import _native as native
from ._case import to_path
from ._engine import Engine, set_up
from ._errors import RunError, warn
from ._native import PathName
from ._results import open_file, with_gauges
from ._settings import Settings
from ._structs import Monitor
from ._threads import choose_threads
from ._watch import watch

LARGEST_READ = 1 << 30  # bytes; a larger file that was resumed is read on demand


class _Records:
    """Where a run's records go: to memory, to a file, or to both."""

    def __init__(self, engine: Engine, path: Optional[str], resume: bool) -> None:
        self._engine, self._path, self._resume = engine, path, resume
        self._result = None if resume else engine.start_result()
        self._output = None if path is None else native.Handle(
            native.output_resume if resume else native.output_create,
            lambda output: native.output_discard(output, None), native.encode(path), engine.handle)

    def close(self) -> None:
        if self._output:
            native.output_close(self._output.release())

    def run(self, monitor: Monitor) -> None:
        try:
            self._engine.run(monitor, self._result, self._output)
        except ValueError:
            if not self._output or not self._result or self._engine.info.steps > 0:
                raise
            # Too many for memory, but the file can take them. Any other refusal comes again.
            self._result = None
            self._engine.run(monitor, None, self._output)
        finally:
            self.close()

    def to_dataset(self) -> xr.Dataset:
        if self._result:
            return self._engine.tabulate(self._result).to_dataset()
        path = str(self._path)
        whole = self._resume and os.path.getsize(path) <= LARGEST_READ
        return with_gauges(open_file(path, whole, self._engine.invariant_names()), path, whole)


def run(case: PathName, settings: Settings = None, *, model_file: Optional[PathName] = None,
        output: Optional[PathName] = None, resume: bool = False, threads: Optional[int] = None,
        progress: Optional[bool] = None) -> xr.Dataset:
    """Solves a case, and returns what its result file would hold.

    case: the name of a shipped case, a path, or the text of a case file.
    settings: keys to override; those of [initial] and [fields] also take arrays, and a table
        may be a pair (arguments, values) or a Series.
    model_file: a model in C.
    output: also writes this NetCDF file, and saves the present step in it at Ctrl-C.
    resume: goes on from that file's last record; the result has its earlier records too.
    threads: by default, OpenMP's number.
    progress: whether long work shows a bar; by default, on a terminal or in a notebook.
    """
    if resume and output is None:
        raise ValueError("resume needs output=, the file to go on from")
    path = None if output is None else to_path("output", output)
    threads = choose_threads(threads)
    _, engine = set_up(case, settings, model_file, threads, progress)
    records = watch(lambda _: _Records(engine, path, resume), "starting", threads, progress)
    try:
        warn(engine.new_warnings())
    except BaseException:  # a traceback that a notebook keeps must not keep the file locked
        records.close()
        raise
    try:
        watch(records.run, "running", threads, progress)
    except RunError as failure:
        failure.result = records.to_dataset()
        warn(engine.new_warnings())
        raise
    warn(engine.new_warnings())
    return records.to_dataset()
