"""relaxfv.converge"""
import ctypes
from typing import Any, Iterable, Optional

import numpy as np
import xarray as xr

from . import _native as native
from ._engine import Engine, set_up
from ._errors import warn
from ._native import PathName
from ._settings import Settings, check_mapping
from ._structs import Monitor, StudyOptions
from ._threads import choose_threads
from ._watch import watch

NORMS = ["l1", "l2", "max"]


def _choose_grids(levels: Optional[int], grids: Optional[Iterable[int]]) -> StudyOptions:
    options = StudyOptions(size=ctypes.sizeof(StudyOptions), progress=native.monitor_update)
    if levels is not None and grids is not None:
        raise ValueError("give levels or grids, not both")
    if levels is not None:
        options.levels = native.whole_number("levels", levels, 1)
    if grids is not None:
        if not isinstance(grids, Iterable):
            raise ValueError(f"grids must be a list of values of nx, not {grids!r}")
        sizes = [native.whole_number("each of grids", nx, 1) for nx in grids]
        if not sizes:
            raise ValueError("grids is empty")
        options.levels, options.grids = len(sizes), (ctypes.c_int * len(sizes))(*sizes)
    return options


def _to_dataset(study: native.Handle, engine: Engine) -> xr.Dataset:
    levels, info = list(native.listed(native.study_level_at, study)), engine.info

    def by_norm(member: str) -> Any:
        values = np.array([getattr(level, member) for level in levels])
        return ("nx", "variable", "norm"), values[:, :len(engine.families)]

    dataset = xr.Dataset(
        {"error": by_norm("error"), "order": by_norm("order"),
         "relative_drift": ("nx", [level.drift for level in levels]),
         "steps": ("nx", [level.steps for level in levels]),
         "seconds": ("nx", [level.seconds for level in levels])},
        {"nx": [level.cells[0] for level in levels], "variable": list(engine.families),
         "norm": NORMS},
        {"model": native.decode(info.model.contents.name), "form": native.decode(info.form),
         "scheme": native.decode(native.study_scheme(study)), "case": native.decode(info.case_text),
         "reference": "exact" if native.study_is_exact(study) else "self"})
    if len(engine.shape) == 2:
        dataset.coords["ny"] = "nx", [level.cells[1] for level in levels]
    if info.has_tau:
        dataset.attrs["tau"] = info.tau
    return dataset


def converge(case: PathName, settings: Settings = None, *, levels: Optional[int] = None,
             grids: Optional[Iterable[int]] = None, manufactured: bool = False,
             model_file: Optional[PathName] = None, threads: Optional[int] = None,
             progress: Optional[bool] = None) -> xr.Dataset:
    """Measures `error` and `order`, by nx, variable and norm, on finer and finer grids.

    levels: the case's grid and levels - 1 doublings; by default 4, and 3 in 2D.
    grids: these values of nx instead.
    manufactured: adds the forcing that makes [exact] a solution of [equations].
    The other arguments are those of `run`.
    """
    options, threads = _choose_grids(levels, grids), choose_threads(threads)
    if manufactured:
        settings = {**check_mapping(settings), "model.manufactured": True}
    whole_case, engine = set_up(case, settings, model_file, threads, progress)
    warn(engine.new_warnings())

    def conduct(monitor: Monitor) -> native.Handle:
        options.context = ctypes.addressof(monitor)
        return native.Handle(native.study_run, native.study_destroy, whole_case, options)

    study = watch(conduct, "converging", threads, progress, may_abandon=True)
    warn(list(native.listed(native.study_warning, study)))
    return _to_dataset(study, engine)
